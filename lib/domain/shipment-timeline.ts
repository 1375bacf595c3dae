import type { ShipmentReport, ShipmentStatus } from "./shipments";

/** What a timeline entry records besides its status and time. */
export interface EntryDetail extends Omit<ShipmentReport, "reference" | "scope" | "status" | "occurredAt"> {
  provider: string;
  connectionId: string;
}

/** The fields of an entry that determine a shipment's status. */
export interface TimedStatus {
  status: ShipmentStatus;
  occurredMs: number;
  lane: Lane;
}

export interface Entry extends TimedStatus {
  eventId: string;
  detail: EntryDetail;
}

/** One line of a timeline: all the entries that reported the same update, earliest first. */
export type TimelineItem = [Entry, ...Entry[]];

/** Final statuses. An entry without the vendor's own time may be a late retry, so it does not undo one of these. */
export const FINAL_STATUSES = ["delivered", "cleared", "cancelled"] as const;

/**
 * The categories of entry, which are stored in the column `shipment_entries.lane`:
 * - `vendor`: the entry has the vendor's own time for the update.
 * - `delivered`, `cleared`, `cancelled`: it has that final status, and only the time of sending or arrival.
 * - `arrival`: it has any other known status, and only the time of sending or arrival.
 * - `unknown`: its status was not recognised.
 *
 * A shipment's status depends only on the latest entry of each category, and on the first entry of each final category
 * after the latest `vendor` entry. Entries are indexed by category, so computing the status takes a few lookups however
 * long the timeline is.
 */
export const LANES = ["vendor", "arrival", "unknown", ...FINAL_STATUSES] as const;
export type Lane = (typeof LANES)[number];

const isFinal = (status: ShipmentStatus): status is (typeof FINAL_STATUSES)[number] =>
  (FINAL_STATUSES as readonly string[]).includes(status);

export function laneOf(status: ShipmentStatus, vendorTimed: boolean): Lane {
  if (status === "unknown") return "unknown";
  if (vendorTimed) return "vendor";
  return isFinal(status) ? status : "arrival";
}

/**
 * Breaks ties between entries with the same time: the status that is further along a parcel's journey counts as later.
 */
export const RANK: Record<ShipmentStatus, number> = {
  unknown: 0,
  pending: 1,
  picked_up: 2,
  in_transit: 3,
  held: 4,
  cleared: 5,
  out_for_delivery: 6,
  exception: 7,
  ready_for_pickup: 8,
  cancelled: 9,
  delivered: 10,
  returned: 11,
};

const byTime = (a: TimedStatus, b: TimedStatus): number =>
  a.occurredMs - b.occurredMs || RANK[a.status] - RANK[b.status];

function replacesStatus(entry: TimedStatus, status: ShipmentStatus): boolean {
  if (entry.lane === "unknown") return false;
  // `delivered` may replace the final status `cleared`, because delivery normally follows customs clearance.
  return entry.lane === "vendor" || !isFinal(status) || (status === "cleared" && entry.status === "delivered");
}

/** Returns the shipment's status. The result does not depend on the order of `entries`. */
export function statusOf(entries: readonly TimedStatus[]): ShipmentStatus {
  return entries
    .toSorted(byTime)
    .reduce<ShipmentStatus>((status, entry) => (replacesStatus(entry, status) ? entry.status : status), "unknown");
}

const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);

const normalisedStatusText = ({ detail }: Entry): string => detail.providerStatus.toLowerCase().replace(/[\s_-]/g, "");

/**
 * Sorts entries for a timeline. The event id is the last tie-breaker, because only it depends on the order of arrival.
 */
const byTimelineOrder = (a: Entry, b: Entry): number =>
  byTime(a, b) ||
  byText(normalisedStatusText(a), normalisedStatusText(b)) ||
  byText(JSON.stringify(a.detail), JSON.stringify(b.detail)) ||
  byText(a.eventId, b.eventId);

function reportsSameUpdate(entry: Entry, item: TimelineItem): boolean {
  const last = item.at(-1)!;
  if (entry.status !== last.status) return false;
  const sameStatusText = normalisedStatusText(entry) === normalisedStatusText(last);
  const current = entry.detail;
  const previous = last.detail;
  if (entry.occurredMs === last.occurredMs) {
    // Different status texts from one vendor are separate updates. From two vendors, they describe the same update.
    return (
      sameStatusText || (entry.status !== "unknown" && item.every(({ detail }) => detail.provider !== current.provider))
    );
  }
  // Without the vendor's own time, a retried webhook differs from the original only in its time.
  const untimed = !current.vendorTimed && !previous.vendorTimed;
  const sameDetails = (["connectionId", "place", "reason", "trackingNumber"] as const).every(
    (key) => current[key] === previous[key],
  );
  return untimed && sameStatusText && sameDetails;
}

/** Returns the timeline, oldest first, with entries that report the same update merged into one item. */
export function timelineOf(entries: readonly Entry[]): TimelineItem[] {
  const items: TimelineItem[] = [];
  for (const entry of entries.toSorted(byTimelineOrder)) {
    const item = items.at(-1);
    if (item && reportsSameUpdate(entry, item)) item.push(entry);
    else items.push([entry]);
  }
  return items;
}
