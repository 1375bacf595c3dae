import { z } from "zod";
import type { connections } from "@/lib/db/schema";

export type ConnectionRow = typeof connections.$inferSelect;

const secretView = z.object({
  id: z.string(),
  label: z.string().nullable().describe("The key that this secret belongs to, for providers whose requests name one."),
  status: z.enum(["current", "expiring", "expired"]),
  createdAt: z.date(),
  expiresAt: z.date().nullable(),
  lastUsedAt: z.date().nullable().describe("When this secret last verified an event. It may lag by a few seconds."),
});

export const connectionView = z.object({
  id: z.string(),
  name: z.string(),
  provider: z.string(),
  url: z.string().describe("Where the vendor sends its webhooks."),
  status: z
    .enum(["awaiting_secret", "active"])
    .describe("Requests are held while it is `awaiting_secret`: it lacks its secret, or what its provider `requires`."),
  unsigned: z.boolean(),
  toleranceSeconds: z.int().nullable().describe("Null is the provider's default, and 0 is no time check."),
  options: z.record(z.string(), z.unknown()),
  secrets: z.array(secretView).describe("Newest first, without their values."),
  expectsSecretUntil: z
    .date()
    .nullable()
    .describe("Until when a secret that a handshake brings is saved. Null if none is."),
  credentials: z
    .object({ basic: z.boolean(), token: z.enum(["header", "query"]).nullable() })
    .describe("Which kinds of credentials a request must carry. Their values are never shown."),
  allowedAddresses: z.array(z.string()),
  hiddenHeaders: z.array(z.string()),
  deduplicate: z.boolean().describe("When false, every request is a new event."),
  splitBatches: z.boolean().describe("When true, each item of a batch is an event of its own."),
  silenceMinutes: z.int().nullable(),
  heldCount: z.int().describe("The number of held requests, which wait for a secret."),
  rejectionCount: z.int().describe("The number of stored rejections."),
  lastEventAt: z
    .date()
    .nullable()
    .describe("When the latest event arrived, not counting test events. It may lag by a few seconds."),
  lastRejectedAt: z.date().nullable().describe("When the latest stored rejection arrived."),
  createdAt: z.date(),
});

export type ConnectionView = z.output<typeof connectionView>;
export type SecretView = z.output<typeof secretView>;
