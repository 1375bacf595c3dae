import type { Clock } from "@/lib/base/clock";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Settings } from "@/lib/base/settings";
import { headerSafe } from "@/lib/base/text";
import { describeEvent, type Channel, type Fields, type Message, type Rendered } from "@/lib/channels";
import { signatureHeaders } from "@/lib/crypto/standard-webhooks";
import { HOPS_HEADER, hopsOf, isReservedHeader, vendorHeaders } from "@/lib/events/headers";
import type { Post } from "@/lib/net/outbound";
import type { EventView } from "@/lib/rules/event-view";
import type { Transformer } from "@/lib/rules/transform";
import { toUnified } from "@/lib/rules/unified";
import type { EventMessage, Transport } from "@/lib/transports";
import { safeExtraPath, withExtraPath } from "./target-url";
import type { UnsealedDestination } from "./unseal-destination";

export interface BuildRequestDeps {
  settings: Settings;
  clock: Clock;
  transformer: Transformer;
}

/** How a route changes the body before it is sent. */
export interface RouteOutput {
  format: "raw" | "unified" | null;
  transform: string | null;
}

export const RAW_OUTPUT: RouteOutput = { format: "raw", transform: null };

/** What a queued delivery adds to its route's output. A ping or a synchronous hook has none of it. */
interface DeliveryDetails {
  deliveryId?: string;
  resend?: boolean;
  /** How many steps of the retry schedule the delivery has used. A replay starts again from none. */
  failures?: number;
  /** The hash of the value at the route's `orderKey`. */
  orderGroup?: string | null;
}

export interface HttpRequest extends Pick<Post, "url" | "method" | "headers" | "body" | "oauth" | "clientCertificate"> {
  kind: "http";
  /** The body to store with the attempt. It is absent when the event's own body is sent unchanged. */
  historyBody?: string | Buffer;
  /** For a channel: what the request was rendered from. */
  message?: Message;
}

export type OutgoingRequest =
  | HttpRequest
  | { kind: "transport"; transport: Transport; message: EventMessage; historyBody?: Buffer }
  | Extract<Rendered, { kind: "mail" }>;

export type BuildResult =
  OutgoingRequest | { kind: "skipped" } | { kind: "error"; error: string; unavailable?: boolean };

/** An event after its route's format and transform. `headers` and `path` are what the transform set. */
export interface Shaped {
  payload: Payload;
  headers?: HeaderMap;
  path?: string;
  /** The headers that the transform set but may not. */
  ignoredHeaders?: string[];
}

/** Besides the headers that the provider verifies, vendors send older signatures and digests under names like these. */
const SIGNATURE_OR_DIGEST = /signature|hmac|checksum|(^|-)(sig|digest|md5)($|-)/;

/** Servers refuse a header line of more than 8 KiB, so a longer path is not repeated in one. */
const MAX_PATH_HEADER_LENGTH = 4000;

/**
 * Returns the vendor's headers with the transform's. The vendor's signatures and digests go along only with the bytes
 * that they cover, even if the transform copies them.
 */
function forwardedHeaders(event: EventView, { payload, headers: fromTransform }: Shaped): HeaderMap {
  const headers = Object.assign(vendorHeaders(event.headers), fromTransform);
  if (payload !== event.payload) headers["content-type"] = payload.contentType;
  const sameBytes = payload === event.payload || payload.bytes.equals(event.payload.bytes);
  if (sameBytes && !event.batchId) return headers;
  const verified = event.signatureHeaders?.() ?? [];
  for (const name in headers) {
    const isSignature = verified.includes(name) || SIGNATURE_OR_DIGEST.test(name);
    if (isSignature && headers[name] === event.headers[name]) delete headers[name];
  }
  return headers;
}

function signedHeaders(
  clock: Clock,
  destination: UnsealedDestination,
  event: EventView,
  shaped: Shaped,
  attemptNumber: number,
): HeaderMap {
  const headers = forwardedHeaders(event, shaped);
  headers["user-agent"] ??= "Hookyard";
  Object.assign(
    headers,
    destination.headers,
    signatureHeaders(destination.signingSecrets, event.id, clock(), shaped.payload.bytes),
  );
  headers["hookyard-provider"] = event.provider;
  headers["hookyard-event-type"] = headerSafe(event.type);
  headers["hookyard-attempt"] = String(attemptNumber);
  if (event.connectionId && event.method) headers["hookyard-method"] = event.method;
  const path = safeExtraPath(event.path ?? "");
  if (path !== "" && path.length <= MAX_PATH_HEADER_LENGTH) headers["hookyard-path"] = path;
  headers[HOPS_HEADER] = String(hopsOf(event.headers) + 1);
  if (event.kind === "test") headers["hookyard-test"] = "true";
  if (!event.verified && event.kind !== "alert") headers["hookyard-verified"] = "false";
  return headers;
}

export function channelRequest(channel: Channel, message: Message, fields: Fields): OutgoingRequest {
  const rendered = channel.render(message, fields);
  return rendered.kind === "http" ? { ...rendered, message } : rendered;
}

/** Applies a route's format, and then its transform. */
export async function shapeEvent(
  deps: Pick<BuildRequestDeps, "settings" | "transformer">,
  event: EventView,
  { format, transform }: RouteOutput,
): Promise<Shaped | Exclude<BuildResult, OutgoingRequest>> {
  let { payload } = event;
  if (format === "unified") {
    const { body, contentType } = toUnified(event, deps.settings.APP_URL);
    payload = new Payload(body, contentType);
  }
  if (!transform) return { payload };
  const result = await deps.transformer.run(event.teamId, transform, { ...event, payload });
  if ("skipped" in result) return { kind: "skipped" };
  if ("error" in result) return { kind: "error", ...result };
  // A reserved header is left out and does not fail the attempt, so that a transform can copy the event's headers.
  const ignoredHeaders = Object.keys(result.headers).filter(
    (name) => name === "authorization" || isReservedHeader(name),
  );
  const allowed = Object.entries(result.headers).filter(([name]) => !ignoredHeaders.includes(name));
  return {
    ignoredHeaders,
    payload: new Payload(result.body, "application/json"),
    headers: Object.fromEntries(allowed),
    path: result.path === undefined ? undefined : safeExtraPath(result.path),
  };
}

/** Returns what to add to an HTTP destination's URL. A transform's path replaces that of the vendor's request. */
export const extraPathOf = ({ appendPath }: { appendPath?: boolean }, event: EventView, shaped: Shaped): string =>
  shaped.path ?? (appendPath ? safeExtraPath(event.path ?? "") : "");

/** Builds and signs the request for an event that has been shaped. A route's preview shows the result too. */
export function requestOf(
  deps: Pick<BuildRequestDeps, "settings" | "clock">,
  destination: UnsealedDestination,
  event: EventView,
  shaped: Shaped,
  delivery: DeliveryDetails,
  attemptNumber: number,
): OutgoingRequest {
  const { payload } = shaped;
  const { channel, transport, fields } = destination;
  if (channel) {
    const link = `${deps.settings.APP_URL}/t/${event.teamId}/events/${event.id}`;
    return channelRequest(channel, describeEvent({ ...event, payload }, link), fields);
  }

  const headers = signedHeaders(deps.clock, destination, event, shaped, attemptNumber);
  const body = payload.bytes;
  const historyBody = payload === event.payload ? undefined : body;
  if (transport) {
    const { deliveryId = event.id, resend, failures = 0, orderGroup } = delivery;
    const message: EventMessage = {
      destinationId: destination.id,
      eventId: event.id,
      eventType: event.type,
      receivedAt: event.receivedAt,
      // A retry raises both the attempt's number and `failures`, so only a replay or an extra attempt changes this.
      deduplicationId: resend ? `${deliveryId}-resend-${attemptNumber}` : `${deliveryId}-${attemptNumber - failures}`,
      // PostgreSQL returns the hash as a UUID, with hyphens.
      group: orderGroup?.replaceAll("-", "") ?? event.connectionId ?? "hookyard",
      headers,
      body,
    };
    return { kind: "transport", transport, message, historyBody };
  }

  const { oauth, clientCertificate } = destination;
  // A listener or a pull destination has no URL.
  const url = fields.url ? withExtraPath(fields.url, extraPathOf(destination, event, shaped)) : "";
  const method = destination.method === "original" ? event.method : destination.method;
  return { kind: "http", url, method, headers, body, historyBody, oauth, clientCertificate };
}

/** Builds the request for one attempt: it applies the route's format and transform, and then signs the result. */
export async function buildRequest(
  deps: BuildRequestDeps,
  destination: UnsealedDestination,
  event: EventView,
  delivery: RouteOutput & DeliveryDetails,
  attemptNumber: number,
): Promise<BuildResult> {
  const shaped = await shapeEvent(deps, event, delivery);
  return "kind" in shaped ? shaped : requestOf(deps, destination, event, shaped, delivery, attemptNumber);
}
