import type { Clock } from "@/lib/base/clock";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Settings } from "@/lib/base/settings";
import { headerSafe } from "@/lib/base/text";
import { describeEvent, type Channel, type Fields, type Message, type Rendered } from "@/lib/channels";
import { signatureHeaders } from "@/lib/crypto/standard-webhooks";
import { HOPS_HEADER, hopsOf, vendorHeaders } from "@/lib/events/headers";
import type { Post } from "@/lib/net/outbound";
import type { EventView } from "@/lib/rules/event-view";
import type { Transformer } from "@/lib/rules/transform";
import { toUnified } from "@/lib/rules/unified";
import type { EventMessage, Transport } from "@/lib/transports";
import { withExtraPath } from "./target-url";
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

export type BuildResult = OutgoingRequest | { kind: "skipped" } | { kind: "error"; error: string };

/** An event after its route's format and transform. `headers` and `path` are what the transform set. */
export interface Shaped {
  payload: Payload;
  headers?: HeaderMap;
  path?: string;
}

/** Besides the headers that the provider verifies, vendors send older signatures and digests under names like these. */
const SIGNATURE_OR_DIGEST = /signature|hmac|checksum|(^|-)(sig|digest|md5)($|-)/;

/** Returns the vendor's headers. Its signatures and digests go along only with the bytes that they cover. */
function forwardedHeaders(event: EventView, payload: Payload): HeaderMap {
  const headers = vendorHeaders(event.headers);
  if (payload !== event.payload) headers["content-type"] = payload.contentType;
  if (payload === event.payload || payload.bytes.equals(event.payload.bytes)) return headers;
  for (const name in headers) if (SIGNATURE_OR_DIGEST.test(name)) delete headers[name];
  return headers;
}

function signedHeaders(
  clock: Clock,
  destination: UnsealedDestination,
  event: EventView,
  shaped: Shaped,
  attemptNumber: number,
): HeaderMap {
  const headers = forwardedHeaders(event, shaped.payload);
  headers["user-agent"] ??= "Hookyard";
  Object.assign(
    headers,
    shaped.headers,
    destination.headers,
    signatureHeaders(destination.signingSecrets, event.id, clock(), shaped.payload.bytes),
  );
  headers["hookyard-provider"] = event.provider;
  headers["hookyard-event-type"] = headerSafe(event.type);
  headers["hookyard-attempt"] = String(attemptNumber);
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
  return { payload: new Payload(result.body, "application/json") };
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
  if ("kind" in shaped) return shaped;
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
    const { deliveryId = event.id, resend, orderGroup } = delivery;
    const message: EventMessage = {
      destinationId: destination.id,
      eventId: event.id,
      eventType: event.type,
      receivedAt: event.receivedAt,
      deduplicationId: resend ? `${deliveryId}-${attemptNumber}` : deliveryId,
      group: orderGroup ?? event.connectionId ?? "hookyard",
      headers,
      body,
    };
    return { kind: "transport", transport, message, historyBody };
  }

  const { oauth, clientCertificate } = destination;
  const extraPath = shaped.path ?? "";
  // A listener or a pull destination has no URL.
  const url = fields.url ? withExtraPath(fields.url, extraPath) : "";
  const method = destination.method === "original" ? "POST" : destination.method;
  return { kind: "http", url, method, headers, body, historyBody, oauth, clientCertificate };
}
