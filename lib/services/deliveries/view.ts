import { z } from "zod";
import { ATTEMPT_TRIGGERS, DELIVERY_STATUSES } from "@/lib/domain/enums";

/** Probes and resends can add attempts without limit, so only a delivery's latest attempts are returned. */
export const MAX_SHOWN_ATTEMPTS = 500;

const headers = z.record(z.string(), z.string()).nullable();

const attemptView = z
  .object({
    number: z.int().describe("Attempts are numbered from 1."),
    trigger: z.enum(ATTEMPT_TRIGGERS),
    startedAt: z.date(),
    durationMs: z.int(),
    succeeded: z.boolean(),
    statusCode: z.int().nullable().describe("Null when there was no response."),
    error: z.string().nullable(),
    target: z
      .string()
      .nullable()
      .describe("Where the attempt was sent, with secrets masked. Null when nothing was sent."),
    requestHeaders: headers.describe("The headers that were sent, with secrets masked."),
    requestBody: z
      .string()
      .nullable()
      .describe("The start of the body that was sent. Null when that was the event's own body."),
    responseHeaders: headers,
    responseBody: z.string().nullable().describe("The start of the response's body."),
  })
  .meta({ id: "Attempt" });

export const deliveryView = z
  .object({
    id: z.string(),
    eventId: z.string(),
    destinationId: z.string(),
    routeId: z.string().nullable().describe("Null when it was sent without a route."),
    status: z
      .enum(DELIVERY_STATUSES)
      .describe(
        "`failed` means that its retries are used up (a dead letter), and `skipped` that a transform returned null.",
      ),
    attemptCount: z.int(),
    nextAttemptAt: z
      .date()
      .nullable()
      .describe("Set while it is `retrying`, and until its first attempt if its route has a delay."),
    createdAt: z.date(),
    updatedAt: z.date(),
  })
  .meta({ id: "Delivery" });

const waitingView = z.object({
  reason: z
    .enum([
      "sending",
      "paused",
      "suspended",
      "disabled",
      "unconfirmed",
      "order",
      "retry",
      "delay",
      "retry_after",
      "listener",
      "turn",
    ])
    .describe(
      "`sending`: an attempt is in flight. `paused`, `suspended` or `disabled`: the destination has that status. " +
        "`unconfirmed`: its email address is not confirmed. " +
        "`order`: an earlier delivery to an ordered destination, or with the same order key, must go first. " +
        "`retry`: the next retry is not due yet. `delay`: its route's `delaySeconds` have not passed. " +
        "`retry_after`: the destination has asked for a wait with `Retry-After`. " +
        "`listener`: a listener or a pull consumer has not fetched it yet. `turn`: it is due, and waits for the destination's concurrency or rate limit.",
    ),
  behindEventId: z.string().nullable().describe("For `order`: the event whose turn it is."),
});

export const deliveryDetailView = z
  .object({
    ...deliveryView.shape,
    waiting: waitingView
      .nullable()
      .describe("Why the next attempt has not been made. Null when the delivery is not in the queue."),
    attempts: z.array(attemptView).describe(`Oldest first, up to the latest ${MAX_SHOWN_ATTEMPTS}.`),
  })
  .meta({ id: "DeliveryDetail" });

export type Attempt = z.output<typeof attemptView>;
export type Delivery = z.output<typeof deliveryView>;
export type Waiting = z.output<typeof waitingView>;
export type DeliveryDetail = z.output<typeof deliveryDetailView>;
