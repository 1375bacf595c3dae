import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { JsonObject } from "@/lib/base/json";
import { MAX_TYPE_LENGTH } from "@/lib/base/limits";
import { DELIVERY_STATUSES, type EventFilter } from "@/lib/domain/enums";
import { MAX_QUERY_LENGTH, MAX_TERMS } from "@/lib/events/search-terms";
import { idInput } from "../input";
import { timeInput } from "../time-input";

export const SEARCH_CAP = `Its payload has more than ${MAX_TERMS.toLocaleString("en-US")} different values, and only the first of them are indexed.`;

const textInput = z
  .string()
  .regex(/\S/, "must not be empty")
  .max(MAX_QUERY_LENGTH, `must have at most ${MAX_QUERY_LENGTH} characters`);

/** The filter `search`, which events, rejections and held requests share. */
export const searchInput = textInput
  .optional()
  .describe(
    "Only those that have these words or numbers next to each other, in one value of the payload or the query. Case and punctuation are ignored. `2003` finds `ORD-2003`, and `200` does not.",
  );

export const statusInput = z.enum(DELIVERY_STATUSES, `must be one of ${DELIVERY_STATUSES.join(", ")}`);

/** The input fields that pick events for a list, an export or a replay. */
export const filterInput = {
  connectionId: idInput.optional().describe("Only events of this connection."),
  destinationId: idInput.optional().describe("Only events that have a delivery to this destination."),
  status: statusInput
    .optional()
    .describe("Only events that have a delivery in this status: to `destinationId`, if that is given too."),
  type: z
    .string()
    .min(1, "must not be empty")
    .max(MAX_TYPE_LENGTH, `must have at most ${MAX_TYPE_LENGTH} characters`)
    .optional()
    .describe("Only events of this type. `*` stands for any characters, as in `orders*`."),
  from: timeInput
    .optional()
    .describe("Only events received at or after this time, which needs a zone. A date alone means midnight UTC."),
  to: timeInput.optional().describe("Only events received before this time."),
  search: searchInput,
  q: textInput
    .optional()
    .describe(
      "Only events whose payload has this as a whole value, or as one word of a text. The match is literal and ignores case. `ord-2003` finds `ORD-2003`, and `2003` does not.",
    ),
  routed: z
    .boolean("must be true or false")
    .optional()
    .describe("`false` keeps to events that have no delivery, and `true` to those that have one."),
  mode: z
    .enum(["test", "live"], "must be test or live")
    .optional()
    .describe("`test` keeps to events from a vendor's test mode or sandbox, and `live` to all others."),
  responseStatus: z
    .string()
    .regex(/^([1-9](\d\d|xx)|none)$/, "must be a status such as 503, a class such as 5xx, or none")
    .optional()
    .describe(
      "Only events with an attempt that got this status, such as `503` or `5xx`, or that failed with no response: `none`. For a 2xx, the delivery must still be `succeeded`. With `destinationId` or `status`, it must be the same delivery.",
    ),
};

export function refuseBackwardRange({ from, to }: { from?: string; to?: string }): void {
  if (from && to && Date.parse(to) < Date.parse(from)) throw invalid("to", "to must not be earlier than from.");
}

/**
 * Returns a filter as the audit log records it. The search text is left out, because it is a value from a payload and
 * must not remain after that event is erased.
 */
export function filterToAudit({ q, search, ...filter }: EventFilter): JsonObject {
  return q === undefined && search === undefined ? filter : { ...filter, searched: true };
}
