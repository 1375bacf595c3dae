import type { Clock } from "@/lib/base/clock";
import type { HeaderMap } from "@/lib/base/payload";
import type { Channel, Fields } from "@/lib/channels";
import type { Outbound, OutboundResponse } from "@/lib/net/outbound";

export const TRANSPORT_TYPES = ["sqs", "s3", "rabbitmq", "inbox"] as const;

export interface TransportDeps {
  clock: Clock;
  outbound: Outbound;
}

/** An event as an HTTP destination would get it, with what a queue or a store needs in order to file it. */
export interface EventMessage {
  destinationId: string;
  eventId: string;
  eventType: string;
  receivedAt: Date;
  /** It is the same for the retries of a delivery, and differs for a resend or a replay. */
  deduplicationId: string;
  /** Messages with the same group belong in order. It is safe to use as a name. */
  group: string;
  headers: HeaderMap;
  body: Buffer;
}

/** An attempt succeeded unless its result has an `error`. */
export interface TransportResult {
  error?: string;
  /** True if this message can never be accepted, so that a retry is useless. */
  permanent?: boolean;
  /** The response of a service that speaks HTTP. */
  response?: OutboundResponse;
  /** Says where the message went, for a service whose response does not. */
  confirmation?: string;
}

/** What would become of a message, as a route's preview shows it. */
export interface MessagePreview {
  /** Where and how the message would be filed, such as its object key. None of it is secret. */
  details: [label: string, value: string][];
  /** Why `send` would fail without trying. */
  error?: string;
}

/** A type of destination that gets the event itself through a queue or a store, rather than as a webhook. */
export interface Transport extends Pick<Channel, "name" | "steps" | "fields" | "describeTarget" | "urlOf"> {
  type: (typeof TRANSPORT_TYPES)[number];
  /** The field that decides which host is called, if any is. */
  hostField?: string;
  /** Uses the same code as `send`, and connects to nothing. */
  preview(message: EventMessage, fields: Fields): MessagePreview;
  /** Never rejects. It loads its client library on first use, and connects only through `deps.outbound`. */
  send(deps: TransportDeps, message: EventMessage, fields: Fields, timeoutMs: number): Promise<TransportResult>;
}
