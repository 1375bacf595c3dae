export const SHIPMENT_STATUSES = [
  "pending",
  "picked_up",
  "in_transit",
  "out_for_delivery",
  "ready_for_pickup",
  "delivered",
  "held",
  "cleared",
  "exception",
  "returned",
  "cancelled",
  "unknown",
] as const;

export type ShipmentStatus = (typeof SHIPMENT_STATUSES)[number];

/** One step in the history that a payload carries, such as a carrier's scan. */
export interface Scan {
  status: ShipmentStatus;
  providerStatus: string;
  occurredMs: number;
  place?: string;
  reason?: string;
}

/** What one event reports about one parcel. Every string is already truncated and safe to store. */
export interface ShipmentReport {
  reference: string;
  /** Where `reference` is unique: `connection` for a vendor's internal id, which other connections do not know. */
  scope: "team" | "connection";
  status: ShipmentStatus;
  /** The status as the vendor wrote it. */
  providerStatus: string;
  occurredAt: Date;
  /**
   * True when `occurredAt` is the vendor's time for the status change. False when it is only the time at which the
   * webhook was sent or arrived, which is too late if the webhook was retried.
   */
  vendorTimed: boolean;
  /** True if the event is from the vendor's test mode. Routes see such a report, but it makes no shipment. */
  testMode?: true;
  /** True if the event only revises the expected date. Its status then never replaces a known one. */
  estimateOnly?: true;
  /** The earlier steps that the payload lists, oldest first. The step that the report itself describes is left out. */
  history?: Scan[];
  /** The time of the step that the report describes, if the payload's history gives it another than `occurredAt`. */
  scanMs?: number;
  /** True if this was read from the history in a later event. */
  fromHistory?: true;
  /** Further references that find the shipment without joining it to another, such as those of its packages. */
  otherReferences?: string[];
  /** The merchant's own reference for the order. */
  orderReference?: string;
  /** The carrier's tracking number, when `reference` is a vendor's internal id and this event links the two. */
  trackingNumber?: string;
  carrier?: string;
  place?: string;
  /** Why a delivery failed or a parcel is held. */
  reason?: string;
  /** The expected delivery date or time, as the vendor wrote it. */
  expectedAt?: string;
  /** Proof of delivery: who took it, and HTTP links to photos or signatures. */
  proof?: { signedBy?: string; urls?: string[] };
}
