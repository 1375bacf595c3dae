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

/** What one event says about one parcel. Every text is already bounded and storable. */
export interface ShipmentReport {
  reference: string;
  /** `connection` for an id of the vendor's own, which means nothing to the team's other connections. */
  scope: "team" | "connection";
  status: ShipmentStatus;
  /** The vendor's own word. */
  providerStatus: string;
  occurredAt: Date;
  /** False when the time is only that of arrival or sending, which a retry can make late. */
  vendorTimed: boolean;
  /** The merchant's own reference for the order. */
  orderReference?: string;
  /** The carrier's tracking number, where `reference` is an id of the vendor's own that this event links to one. */
  trackingNumber?: string;
  carrier?: string;
  place?: string;
  /** Why a delivery failed or a parcel is held. */
  reason?: string;
  /** As the vendor gives it: a date, or a time. */
  expectedAt?: string;
  /** Proof of delivery: who took it, and HTTP links to photos or signatures. */
  proof?: { signedBy?: string; urls?: string[] };
}
