import { z } from "zod";
import type { DestinationAuth, destinations } from "@/lib/db/schema";
import { DESTINATION_METHODS, DESTINATION_STATUSES } from "@/lib/domain/enums";
import { countResults } from "@/lib/domain/recent-attempts";
import type { Hub } from "../context";
import { clientCertificateView, describeCertificate } from "./certificate";
import { openConfig } from "./config";
import { kindOf, nonSecretFields } from "./kinds";

export type DestinationRow = typeof destinations.$inferSelect;

export const destinationView = z.object({
  id: z.string(),
  name: z.string(),
  type: z.string().describe("`http`, `sqs`, `s3`, `rabbitmq`, `pull`, `listener`, or the type of a channel."),
  target: z.string().describe("Where it sends, with nothing secret in it."),
  url: z.string().nullable().describe("Null unless the type is `http`."),
  fields: z.record(z.string(), z.string()).describe("The type-specific fields that are not secret."),
  headerNames: z.array(z.string()).describe("The names of the custom headers. Their values are never shown."),
  auth: z
    .object({
      type: z.enum(["basic", "bearer", "oauth2"]),
      tokenUrl: z.string().optional(),
      clientId: z.string().optional(),
      scope: z.string().optional(),
    })
    .nullable(),
  clientCertificate: clientCertificateView.nullable(),
  method: z.enum(DESTINATION_METHODS).nullable().describe("Null unless the type is `http`."),
  appendPath: z.boolean(),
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
  recentAttempts: z
    .object({ count: z.int(), failed: z.int() })
    .describe("How many of its latest attempts failed. `count` is at most 40."),
  retryAfterAt: z
    .date()
    .nullable()
    .describe("Nothing is sent before this time, because it responded with 429 or 503 and `Retry-After`."),
  nextProbeAt: z.date().nullable().describe("When a suspended destination is next tried."),
  previousSecretExpiresAt: z
    .date()
    .nullable()
    .describe("Until this time, requests are signed with both the current and the previous secret."),
  listenedAt: z.date().nullable().describe("When a listener or a pull consumer last asked for events."),
  createdAt: z.date(),
});

const secret = z.string().describe("The `whsec_` signing secret, shown only here. A channel has none.");

export const createdDestinationView = destinationView.extend({ secret: secret.optional() });
export const rotatedDestinationView = destinationView.extend({ secret });

export type DestinationView = z.output<typeof destinationView>;

function authView(auth: DestinationAuth): DestinationView["auth"] {
  if (auth.type !== "oauth2") return { type: auth.type };
  const { type, tokenUrl, clientId, scope } = auth;
  return { type, tokenUrl: kindOf("http").describeTarget({ url: tokenUrl }), clientId, ...(scope && { scope }) };
}

export function toDestinationView(hub: Pick<Hub, "keyring" | "clock">, row: DestinationRow): DestinationView {
  const { fields, headers = {}, auth, clientCertificate, method = "POST", appendPath = false } = openConfig(hub, row);
  const overlapEnd = row.previousSecretExpiresAt;
  // Parsing drops every column that the view does not name, so that secrets reach neither pages nor the API.
  return destinationView.parse({
    ...row,
    url: row.type === "http" ? fields.url : null,
    fields: nonSecretFields(kindOf(row.type), fields),
    headerNames: Object.keys(headers),
    auth: auth ? authView(auth) : null,
    clientCertificate: clientCertificate ? describeCertificate(clientCertificate) : null,
    method: row.type === "http" ? method : null,
    appendPath,
    rateLimit: row.rateCount === null ? null : { count: row.rateCount, seconds: row.rateSeconds },
    awaitingConfirmation: row.confirmationHash !== null,
    recentAttempts: countResults(row.recentAttempts),
    retryAfterAt: row.retryAfterAt && row.retryAfterAt > hub.clock() ? row.retryAfterAt : null,
    nextProbeAt: row.status === "suspended" ? row.probeAt : null,
    previousSecretExpiresAt: overlapEnd && overlapEnd > hub.clock() ? overlapEnd : null,
  });
}
