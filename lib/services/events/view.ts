import { z } from "zod";
import { DELIVERY_STATUSES, EVENT_KINDS } from "@/lib/domain/enums";

export const eventView = z
  .object({
    id: z.string().describe("Also the `webhook-id` of every attempt to forward it."),
    connectionId: z.string().nullable().describe("Null for an alert."),
    provider: z.string(),
    kind: z.enum(EVENT_KINDS).describe("A `hook` is a call whose response the vendor waits for."),
    type: z.string().describe("`unknown` when no type could be read from the request."),
    receivedAt: z.date(),
    method: z.string().describe("The HTTP method of the request."),
    duplicateCount: z
      .int()
      .describe("How many duplicates of it arrived. A duplicate is not forwarded unless it is released."),
    size: z.int().describe("The size of the body, in bytes."),
    verification: z.string().nullable().describe("How it was verified. Null when it was not."),
    recovered: z.boolean().describe("Whether the request was held or rejected before it became an event."),
    testMode: z.boolean().describe("Whether the vendor marked it as coming from its test mode or sandbox."),
    deliveries: z.array(z.object({ id: z.string(), destinationId: z.string(), status: z.enum(DELIVERY_STATUSES) })),
  })
  .meta({ id: "Event" });

export const eventDetailView = z
  .object({
    ...eventView.shape,
    path: z.string().describe("What followed the token in the URL, with credentials masked."),
    headers: z.record(z.string(), z.string()).describe("The request's headers, without credentials."),
    hiddenHeaders: z.array(z.string()).describe("The names of the headers that were left out."),
    callerAddress: z.string().nullable(),
    batchId: z.string().nullable().describe("Shared by the events that were split from one request. Otherwise null."),
    repeatedAt: z.array(z.date()).describe("When its latest duplicates arrived, oldest first."),
    skippedRoutes: z
      .array(z.object({ routeId: z.string(), destinationId: z.string(), reason: z.string() }))
      .describe("The routes that skipped the event when it arrived, and why."),
    searchCapped: z.boolean().describe("The payload has more values than are indexed, so a search may miss it."),
  })
  .meta({ id: "EventDetail" });

export type EventSummary = z.output<typeof eventView>;
export type EventDetail = z.output<typeof eventDetailView>;
