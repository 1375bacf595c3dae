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
