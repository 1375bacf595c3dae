import { DAY } from "@/lib/base/clock";

/** The filters in the URL of the list. `first` and `last` are days in UTC, and both are included. */
export const QUERY_NAMES = ["reference", "search", "carrier", "first", "last", "status", "silent", "handled"] as const;

export type ShipmentQuery = Partial<Record<(typeof QUERY_NAMES)[number], string>>;

/** Text that is not a day is passed on unchanged, for the service to refuse. */
function dayAfter(day: string): string {
  const time = /^\d{4}-\d\d-\d\d$/.test(day) ? Date.parse(day) : NaN;
  return Number.isNaN(time) ? day : new Date(time + DAY).toISOString().slice(0, 10);
}

/** Returns the filters under the names that the API has for them. */
export function toApiQuery({ first, last, ...rest }: ShipmentQuery) {
  return { ...rest, from: first, to: last && dayAfter(last) };
}
