/** Roles from least to most privileged. Each has all the permissions of those before it. */
export const ROLES = ["viewer", "member", "admin", "owner"] as const;
export type Role = (typeof ROLES)[number];

export const hasRole = (role: Role, needed: Role): boolean => ROLES.indexOf(role) >= ROLES.indexOf(needed);

export const REJECTION_REASONS = [
  "signature_missing",
  "signature_invalid",
  "timestamp_out_of_range",
  "token_reused",
  "credentials_invalid",
  "address_not_allowed",
  "connection_deleted",
] as const;
export type RejectionReason = (typeof REJECTION_REASONS)[number];

/**
 * A `webhook` is an ordinary event. A `hook` is a synchronous call, where the vendor waits for the destination's
 * response. Hookyard itself creates `test` and `alert` events.
 */
export const EVENT_KINDS = ["webhook", "hook", "test", "alert"] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

export const DESTINATION_STATUSES = ["active", "paused", "suspended", "disabled"] as const;
export type DestinationStatus = (typeof DESTINATION_STATUSES)[number];

/**
 * Whether a destination of this type receives the event itself, signed. Other types receive a message about the event.
 */
export const getsSignedEvent = (type: string): boolean =>
  ["http", "listener", "pull", "sqs", "s3", "rabbitmq", "inbox"].includes(type);

/**
 * Whether the team is given a signing secret for a destination of this type. A listener brings its own, and a test inbox
 * verifies nothing.
 */
export const hasSigningSecret = (type: string): boolean =>
  getsSignedEvent(type) && type !== "listener" && type !== "inbox";

/** The methods of an HTTP destination. `original` is the method of the vendor's request. */
export const DESTINATION_METHODS = ["POST", "PUT", "PATCH", "DELETE", "original"] as const;
export type DestinationMethod = (typeof DESTINATION_METHODS)[number];

export const DELIVERY_STATUSES = ["pending", "retrying", "succeeded", "failed", "cancelled", "skipped"] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

export const ATTEMPT_TRIGGERS = ["schedule", "resend", "probe", "synchronous"] as const;
export type AttemptTrigger = (typeof ATTEMPT_TRIGGERS)[number];

export const REPLAY_STATUSES = ["running", "finished", "cancelled"] as const;

/** Selects events for a list, an export or a replay. An event must match every field that is set. */
export interface EventFilter {
  connectionId?: string;
  /** A type, in which `*` stands for any characters. */
  type?: string;
  /** ISO 8601, inclusive. */
  from?: string;
  /** ISO 8601, exclusive. */
  to?: string;
  /** A value that the payload must contain. */
  q?: string;
  /** Runs of letters and digits that must be next to each other in one value. */
  search?: string;
  /** Whether the event must have a delivery, or must have none. */
  routed?: boolean;
  /** Whether the event must come from its vendor's test mode, or must not. */
  mode?: "test" | "live";
  /** An attempt must have got this response: a status such as `503`, a class such as `5xx`, or `none`. */
  responseStatus?: string;
  /** The event must have a delivery to this destination. */
  destinationId?: string;
  /** The event must have a delivery with this status. If `destinationId` is set too, it must be the same delivery. */
  status?: DeliveryStatus;
  eventIds?: string[];
}
