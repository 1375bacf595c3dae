import type { ShipmentReport, ShipmentStatus } from "./shipments";

/** What an entry says besides its status and time. */
export interface EntryDetail extends Omit<ShipmentReport, "reference" | "scope" | "status" | "occurredAt"> {
  provider: string;
  connectionId: string;
}

/** As much of an entry as decides a shipment's status. */
export interface Mark {
  status: ShipmentStatus;
  occurredMs: number;
  lane: Lane;
}

export interface Entry extends Mark {
  eventId: string;
  detail: EntryDetail;
}

/** One line of a timeline, with all the entries that reported it, the earliest first. */
export type Fact = [Entry, ...Entry[]];

/** An entry timed only by its arrival or sending never undoes these. */
export const SETTLED = ["delivered", "cleared", "cancelled"] as const;

/**
 * Entries are indexed by lane, so that a status takes a few look-ups however long the timeline is. It follows from
 * the last entry of each lane, and the first of each settled lane that comes after the last `vendor` entry.
 */
export const LANES = ["vendor", "arrival", "unknown", ...SETTLED] as const;
export type Lane = (typeof LANES)[number];

const isSettled = (status: ShipmentStatus): status is (typeof SETTLED)[number] =>
  (SETTLED as readonly string[]).includes(status);

export function laneOf(status: ShipmentStatus, vendorTimed: boolean): Lane {
  if (status === "unknown") return "unknown";
  if (vendorTimed) return "vendor";
  return isSettled(status) ? status : "arrival";
}

/** Of two entries with the same time, the one further along a parcel's way is the later. */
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

const byTime = (a: Mark, b: Mark): number => a.occurredMs - b.occurredMs || RANK[a.status] - RANK[b.status];

function replaces(mark: Mark, status: ShipmentStatus): boolean {
  if (mark.lane === "unknown") return false;
  // Delivery follows clearance, and does not undo it.
  return mark.lane === "vendor" || !isSettled(status) || (status === "cleared" && mark.status === "delivered");
}

/** The same in whatever order the marks are given. */
export function statusOf(marks: readonly Mark[]): ShipmentStatus {
  return marks
    .toSorted(byTime)
    .reduce<ShipmentStatus>((status, mark) => (replaces(mark, status) ? mark.status : status), "unknown");
}

const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);

const wordOf = ({ detail }: Entry): string => detail.providerStatus.toLowerCase().replace(/[\s_-]/g, "");

/** The event's id comes last, since it alone depends on the order of arrival. */
const inOrder = (a: Entry, b: Entry): number =>
  byTime(a, b) ||
  byText(wordOf(a), wordOf(b)) ||
  byText(JSON.stringify(a.detail), JSON.stringify(b.detail)) ||
  byText(a.eventId, b.eventId);

function repeats(entry: Entry, fact: Fact): boolean {
  const last = fact.at(-1)!;
  if (entry.status !== last.status) return false;
  const sameWord = wordOf(entry) === wordOf(last);
  const [now, before] = [entry.detail, last.detail];
  if (entry.occurredMs === last.occurredMs) {
    // Two words of one vendor are two facts. Two vendors each have their own word for one.
    return sameWord || (entry.status !== "unknown" && fact.every(({ detail }) => detail.provider !== now.provider));
  }
  // Without the vendor's time, a retry differs from the first try only in its time.
  const untimed = !now.vendorTimed && !before.vendorTimed;
  const same = (["connectionId", "place", "reason", "trackingNumber"] as const).every(
    (key) => now[key] === before[key],
  );
  return untimed && sameWord && same;
}

/** Oldest first, with one line for each fact. */
export function timelineOf(entries: readonly Entry[]): Fact[] {
  const facts: Fact[] = [];
  for (const entry of entries.toSorted(inOrder)) {
    const fact = facts.at(-1);
    if (fact && repeats(entry, fact)) fact.push(entry);
    else facts.push([entry]);
  }
  return facts;
}
