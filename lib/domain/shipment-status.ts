import type { ShipmentReport, ShipmentStatus } from "./shipments";

/** The fields of a timeline entry that determine a shipment's status. */
export interface TimedStatus extends Pick<ShipmentReport, "status" | "vendorTimed" | "estimateOnly"> {
  occurredMs: number;
}

/**
 * Returns an entry's category, which is stored in the column `shipment_entries.lane`. Entries of one category affect
 * the status in the same way, so a shipment's status is computed from a few entries of each, however long its timeline.
 */
export function laneOf({ status, vendorTimed, estimateOnly }: Omit<TimedStatus, "occurredMs">): string {
  if (estimateOnly) return "estimate";
  return vendorTimed ? `vendor_${status}` : status;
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

export const byTime = (a: Pick<TimedStatus, "status" | "occurredMs">, b: typeof a): number =>
  a.occurredMs - b.occurredMs || RANK[a.status] - RANK[b.status];

/** The statuses that show that a carrier has the parcel, in the order in which a parcel passes through them. */
const JOURNEY: readonly ShipmentStatus[] = [
  "picked_up",
  "in_transit",
  "out_for_delivery",
  "ready_for_pickup",
  "delivered",
  "returned",
];
const NOT_PICKED_UP = -1;
const IN_TRANSIT = JOURNEY.indexOf("in_transit");

/** After each of these statuses, an entry without the vendor's time can bring only one of the statuses listed. */
const SUCCESSORS: Partial<Record<ShipmentStatus, readonly ShipmentStatus[]>> = {
  cleared: ["out_for_delivery", "ready_for_pickup", "delivered", "returned"],
  delivered: ["returned"],
  returned: [],
  cancelled: [],
};

export interface Progress {
  status: ShipmentStatus;
  /** The time of the entry that set the status. */
  statusMs: number;
  /** How far along `JOURNEY` the parcel is. */
  stage: number;
}

export const NO_PROGRESS: Progress = { status: "unknown", statusMs: 0, stage: NOT_PICKED_UP };

/** Returns true if the status belongs to an earlier part of the journey than the parcel has reached. */
function movesBack(status: ShipmentStatus, progress: Progress): boolean {
  const successors = SUCCESSORS[progress.status];
  if (successors) return !successors.includes(status);
  if (status === "pending") return progress.status !== "unknown" && progress.status !== "pending";
  // Customs come before the last leg.
  if (status === "held" || status === "cleared") return progress.stage > IN_TRANSIT;
  return JOURNEY.includes(status) && JOURNEY.indexOf(status) < progress.stage;
}

/** Applies the next entry in time. */
export function advance(progress: Progress, entry: TimedStatus): Progress {
  const { status } = entry;
  if (status === "unknown") return progress;
  if (entry.estimateOnly) return progress.status === "unknown" ? { ...progress, status } : progress;
  if (status === "pending" && progress.stage !== NOT_PICKED_UP) return progress;
  // Without the vendor's time for the change, the entry may be a late retry.
  if (!entry.vendorTimed && movesBack(status, progress)) return progress;
  // A parcel that is stopped on its last leg usually goes back to a depot, so `in_transit` may follow.
  const stage = JOURNEY.includes(status) ? JOURNEY.indexOf(status) : Math.min(progress.stage, IN_TRANSIT);
  return { status, statusMs: entry.occurredMs, stage };
}

/** Returns the shipment's status and when it was set. The result does not depend on the order of `entries`. */
export function progressOf(entries: readonly TimedStatus[]): Progress {
  const inOrder = entries.toSorted((a, b) => byTime(a, b) || Number(a.vendorTimed) - Number(b.vendorTimed));
  return inOrder.reduce(advance, NO_PROGRESS);
}
