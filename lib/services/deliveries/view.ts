import { z } from "zod";
import { ATTEMPT_TRIGGERS, DELIVERY_STATUSES } from "@/lib/domain/enums";

/** Probes and resends have no end, so a delivery is shown with its latest attempts. */
export const MAX_SHOWN_ATTEMPTS = 500;

const headers = z.record(z.string(), z.string()).nullable();

const attemptView = z
  .object({
    number: z.int().describe("From 1."),
    trigger: z.enum(ATTEMPT_TRIGGERS),
    startedAt: z.date(),
    durationMs: z.int(),
    succeeded: z.boolean(),
    statusCode: z.int().nullable().describe("Null when no answer came."),
    error: z.string().nullable(),
    target: z.string().nullable().describe("With secrets masked. Null when nothing was sent."),
    requestHeaders: headers.describe("With secrets masked."),
    requestBody: z.string().nullable().describe("Its start, and only where it was not the event's own body."),
    responseHeaders: headers,
    responseBody: z.string().nullable().describe("Its start."),
  })
  .meta({ id: "Attempt" });

export const deliveryView = z
  .object({
    id: z.string(),
    eventId: z.string(),
    destinationId: z.string(),
    routeId: z.string().nullable().describe("Null when it was sent without a route."),
    status: z.enum(DELIVERY_STATUSES).describe("`failed` is a dead letter, and `skipped` a transform's choice."),
    attemptCount: z.int(),
    nextAttemptAt: z.date().nullable().describe("Set while it is `retrying`."),
    createdAt: z.date(),
    updatedAt: z.date(),
  })
  .meta({ id: "Delivery" });

const waitingView = z.object({
  reason: z
    .enum(["sending", "paused", "suspended", "disabled", "unconfirmed", "order", "retry", "listener", "turn"])
    .describe(
      "An attempt is under way; the destination is paused, suspended or disabled, or its address is unconfirmed; " +
        "an earlier delivery to an ordered destination comes first; the next retry is not yet due; " +
        "a listener has yet to fetch it; or it is due, and waits its turn within the destination's limits.",
    ),
  behindEventId: z.string().nullable().describe("For `order`: the event at the head of the line."),
});

export const deliveryDetailView = z
  .object({
    ...deliveryView.shape,
    waiting: waitingView.nullable().describe("Null when no attempt is owed."),
    attempts: z.array(attemptView).describe(`Oldest first, up to the latest ${MAX_SHOWN_ATTEMPTS}.`),
  })
  .meta({ id: "DeliveryDetail" });

export type Attempt = z.output<typeof attemptView>;
export type Delivery = z.output<typeof deliveryView>;
export type Waiting = z.output<typeof waitingView>;
export type DeliveryDetail = z.output<typeof deliveryDetailView>;
