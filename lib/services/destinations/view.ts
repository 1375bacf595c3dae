import { z } from "zod";
import type { destinations } from "@/lib/db/schema";
import { DESTINATION_STATUSES } from "@/lib/domain/enums";
import type { Hub } from "../context";
import { openConfig } from "./config";
import { kindOf, nonSecretFields } from "./kinds";

export type DestinationRow = typeof destinations.$inferSelect;

export const destinationView = z.object({
  id: z.string(),
  name: z.string(),
  type: z.string().describe("`http`, `listener`, or the type of a channel."),
  target: z.string().describe("Where it sends, with nothing secret in it."),
  url: z.string().nullable().describe("Null for a channel, whose URL is a secret."),
  fields: z.record(z.string(), z.string()).describe("The type-specific fields that are not secret."),
  headerNames: z.array(z.string()).describe("The names of the custom headers. Their values are never shown."),
  auth: z.object({ type: z.enum(["basic", "bearer"]) }).nullable(),
  retrySchedule: z.array(z.number()),
  timeoutSeconds: z.number(),
  maxConcurrency: z.int(),
  rateLimit: z.object({ count: z.int(), seconds: z.int() }).nullable(),
  ordered: z.boolean(),
  receivesAlerts: z.boolean(),
  awaitingConfirmation: z
    .boolean()
    .describe("True for an email address that has not been confirmed yet. Its deliveries wait until it is."),
  status: z.enum(DESTINATION_STATUSES),
  statusReason: z.string().nullable().describe("Why the hub suspended or disabled it."),
  consecutiveFailures: z.int(),
  failingSince: z.date().nullable(),
  lastSuccessAt: z.date().nullable(),
  lastError: z.string().nullable(),
  nextProbeAt: z.date().nullable().describe("When a suspended destination is next tried."),
  previousSecretExpiresAt: z
    .date()
    .nullable()
    .describe("Until this time, requests are signed with both the current and the previous secret."),
  listenedAt: z.date().nullable().describe("When a listener last asked for events."),
  createdAt: z.date(),
});

const secret = z.string().describe("The `whsec_` signing secret of an HTTP destination, shown only here.");

export const createdDestinationView = destinationView.extend({ secret: secret.optional() });
export const rotatedDestinationView = destinationView.extend({ secret });

export type DestinationView = z.output<typeof destinationView>;

export function toDestinationView(hub: Pick<Hub, "keyring" | "clock">, row: DestinationRow): DestinationView {
  const { fields, headers = {}, auth } = openConfig(hub, row);
  const overlapEnd = row.previousSecretExpiresAt;
  // Parsing drops every column that the view does not name, so that secrets reach neither pages nor the API.
  return destinationView.parse({
    ...row,
    url: row.type === "http" ? fields.url : null,
    fields: nonSecretFields(kindOf(row.type), fields),
    headerNames: Object.keys(headers),
    auth: auth ? { type: auth.type } : null,
    rateLimit: row.rateCount === null ? null : { count: row.rateCount, seconds: row.rateSeconds },
    awaitingConfirmation: row.confirmationHash !== null,
    nextProbeAt: row.status === "suspended" ? row.probeAt : null,
    previousSecretExpiresAt: overlapEnd && overlapEnd > hub.clock() ? overlapEnd : null,
  });
}
