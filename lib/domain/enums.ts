/** Each may do all that those before it may. */
export const ROLES = ["viewer", "member", "admin", "owner"] as const;
export type Role = (typeof ROLES)[number];

export const hasRole = (role: Role, needed: Role): boolean => ROLES.indexOf(role) >= ROLES.indexOf(needed);

export const REJECTION_REASONS = [
  "signature_missing",
  "signature_invalid",
  "timestamp_out_of_range",
  "credentials_invalid",
  "address_not_allowed",
] as const;
export type RejectionReason = (typeof REJECTION_REASONS)[number];

/** A `hook` is a call whose answer the vendor waits for. A `test` and an `alert` are Hookyard's own. */
export const EVENT_KINDS = ["webhook", "hook", "test", "alert"] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

export const DESTINATION_STATUSES = ["active", "paused", "suspended", "disabled"] as const;
export type DestinationStatus = (typeof DESTINATION_STATUSES)[number];

/** These types of destination get the event itself, signed. The others get a message about it. */
export const getsSignedEvent = (type: string): boolean => type === "http" || type === "listener";

export const DELIVERY_STATUSES = ["pending", "retrying", "succeeded", "failed", "cancelled", "skipped"] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

export const ATTEMPT_TRIGGERS = ["schedule", "resend", "probe", "synchronous"] as const;
export type AttemptTrigger = (typeof ATTEMPT_TRIGGERS)[number];

export const REPLAY_STATUSES = ["running", "finished", "cancelled"] as const;

/** Picks events for a list, an export or a replay. All that is given must hold. */
export interface EventFilter {
  connectionId?: string;
  type?: string;
  /** ISO 8601, inclusive. */
  from?: string;
  /** ISO 8601, exclusive. */
  to?: string;
  /** A value in the payload. */
  q?: string;
  /** It has a delivery to this destination. */
  destinationId?: string;
  /** It has a delivery in this status: to `destinationId`, if that is given too. */
  status?: DeliveryStatus;
  eventIds?: string[];
}
