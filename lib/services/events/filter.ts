import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { JsonObject } from "@/lib/base/json";
import { MAX_TYPE_LENGTH } from "@/lib/base/limits";
import { DELIVERY_STATUSES, type EventFilter } from "@/lib/domain/enums";
import { MAX_QUERY_LENGTH, MAX_TERMS } from "@/lib/events/search-terms";
import { idInput } from "../input";

export const SEARCH_RULE = `Matches a whole value or one word of a text, literally and in any case, among a payload's first ${MAX_TERMS.toLocaleString("en-US")} different values.`;
export const SEARCH_CAP = `Its payload has more than ${MAX_TERMS.toLocaleString("en-US")} different values, and only the first of them are indexed.`;

/** A time without a zone is refused, because assuming the server's zone would be a guess. */
const timeInput = z
  .string()
  .max(64, "is too long for a time")
  .refine(
    (text) =>
      z.iso
        .date()
        .or(z.iso.datetime({ offset: true }))
        .safeParse(text).success,
    "must be a date, or a time with its zone, such as 2026-01-31T09:30:00Z (in a URL, write + as %2B)",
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
    .describe("Only events of exactly this type."),
  from: timeInput
    .optional()
    .describe("Only events received at or after this ISO 8601 time. A date alone means midnight UTC."),
  to: timeInput.optional().describe("Only events received before this time."),
  q: z
    .string()
    .regex(/\S/, "must not be empty")
    .max(MAX_QUERY_LENGTH, `must have at most ${MAX_QUERY_LENGTH} characters`)
    .optional()
    .describe(
      "Only events whose payload has this as a whole value, or as one word of a text. The match is literal and ignores case.",
    ),
};

export function refuseBackwardRange({ from, to }: { from?: string; to?: string }): void {
  if (from && to && Date.parse(to) < Date.parse(from)) throw invalid("to", "to must not be earlier than from.");
}

/**
 * Returns a filter as the audit log records it. The search text is left out, because it is a value from a payload and
 * must not remain after that event is erased.
 */
export function filterToAudit({ q, ...filter }: EventFilter): JsonObject {
  return q === undefined ? filter : { ...filter, searched: true };
}
