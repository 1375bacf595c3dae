import type { Clock } from "@/lib/base/clock";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Settings } from "@/lib/base/settings";
import { headerSafe } from "@/lib/base/text";
import { describeEvent, type Rendered } from "@/lib/channels";
import { signatureHeaders } from "@/lib/crypto/standard-webhooks";
import { HOPS_HEADER, hopsOf, vendorHeaders } from "@/lib/events/headers";
import type { EventView } from "@/lib/rules/event-view";
import type { Transformer } from "@/lib/rules/transform";
import { toUnified } from "@/lib/rules/unified";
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

/** `historyBody` is the body to store with the attempt. It is absent when the event's own body is sent unchanged. */
export type OutgoingRequest =
  | { kind: "http"; url: string; headers: HeaderMap; body: Buffer; historyBody?: string | Buffer }
  | Extract<Rendered, { kind: "mail" }>;

export type BuildResult = OutgoingRequest | { kind: "skipped" } | { kind: "error"; error: string };

/** These headers are digests of the vendor's body, so they are dropped when a route changes the body. */
const DIGEST_HEADERS = ["content-md5", "content-digest", "repr-digest", "digest"];

function signedPost(
  clock: Clock,
  destination: UnsealedDestination,
  event: EventView,
  payload: Payload,
  attemptNumber: number,
): OutgoingRequest {
  const headers = vendorHeaders(event.headers);
  const bodyChanged = payload !== event.payload;
  if (bodyChanged) {
    for (const name of DIGEST_HEADERS) delete headers[name];
    headers["content-type"] = payload.contentType;
  }
  headers["user-agent"] ??= "Hookyard";
  Object.assign(
    headers,
    destination.headers,
    signatureHeaders(destination.signingSecrets, event.id, clock(), payload.bytes),
  );
  headers["hookyard-provider"] = event.provider;
  headers["hookyard-event-type"] = headerSafe(event.type);
  headers["hookyard-attempt"] = String(attemptNumber);
  headers[HOPS_HEADER] = String(hopsOf(event.headers) + 1);
  if (event.kind === "test") headers["hookyard-test"] = "true";
  if (!event.verified && event.kind !== "alert") headers["hookyard-verified"] = "false";
  const historyBody = bodyChanged ? payload.bytes : undefined;
  return { kind: "http", url: destination.fields.url ?? "", headers, body: payload.bytes, historyBody };
}

/** Builds the request for one attempt: it applies the route's format and transform, and then signs the result. */
export async function buildRequest(
  deps: BuildRequestDeps,
  destination: UnsealedDestination,
  event: EventView,
  { format, transform }: RouteOutput,
  attemptNumber: number,
): Promise<BuildResult> {
  const { APP_URL } = deps.settings;
  let { payload } = event;
  if (format === "unified") {
    const { body, contentType } = toUnified(event, APP_URL);
    payload = new Payload(body, contentType);
  }
  if (transform) {
    const result = await deps.transformer.run(event.teamId, transform, { ...event, payload });
    if ("skipped" in result) return { kind: "skipped" };
    if ("error" in result) return { kind: "error", error: result.error };
    payload = new Payload(result.body, "application/json");
  }
  if (!destination.channel) return signedPost(deps.clock, destination, event, payload, attemptNumber);
  const link = `${APP_URL}/t/${event.teamId}/events/${event.id}`;
  return destination.channel.render(describeEvent({ ...event, payload }, link), destination.fields);
}
