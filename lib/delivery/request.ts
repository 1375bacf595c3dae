import { Payload, type HeaderMap } from "@/lib/base/payload";
import { headerSafe } from "@/lib/base/text";
import { describeEvent, type Rendered } from "@/lib/channels";
import { signatureHeaders } from "@/lib/crypto/standard-webhooks";
import { HOPS_HEADER, hopsOf, vendorHeaders } from "@/lib/events/headers";
import type { EventView } from "@/lib/rules/event-view";
import { toUnified } from "@/lib/rules/unified";
import type { Sender } from "./sender";
import type { UnsealedDestination } from "./unseal-destination";

/** What a route does to the body. */
export interface RouteOutput {
  format: "raw" | "unified" | null;
  transform: string | null;
}

export const RAW_OUTPUT: RouteOutput = { format: "raw", transform: null };

/** `shown` is the body to keep in the history, and is absent where that is the event's own. */
export type OutgoingRequest =
  | { kind: "http"; url: string; headers: HeaderMap; body: Buffer; shown?: string | Buffer }
  | Extract<Rendered, { kind: "mail" }>;

export type Built = OutgoingRequest | { kind: "skipped" } | { kind: "error"; error: string };

/** These vouch for the vendor's bytes, and would be false of any others. */
const OF_THE_BYTES = ["content-md5", "content-digest", "repr-digest", "digest"];

function signedPost(
  sender: Sender,
  target: UnsealedDestination,
  event: EventView,
  payload: Payload,
  number: number,
): OutgoingRequest {
  const headers = vendorHeaders(event.headers);
  const reshaped = payload !== event.payload;
  if (reshaped) {
    for (const name of OF_THE_BYTES) delete headers[name];
    headers["content-type"] = payload.contentType;
  }
  headers["user-agent"] ??= "Hookyard";
  Object.assign(
    headers,
    target.headers,
    signatureHeaders(target.signingSecrets, event.id, sender.clock(), payload.bytes),
  );
  headers["hookyard-provider"] = event.provider;
  headers["hookyard-event-type"] = headerSafe(event.type);
  headers["hookyard-attempt"] = String(number);
  headers[HOPS_HEADER] = String(hopsOf(event.headers) + 1);
  if (event.kind === "test") headers["hookyard-test"] = "true";
  if (!event.verified && event.kind !== "alert") headers["hookyard-verified"] = "false";
  const shown = reshaped ? payload.bytes : undefined;
  return { kind: "http", url: target.fields.url ?? "", headers, body: payload.bytes, shown };
}

/** The request of an event's nth attempt: in the route's format, through its transform, and signed. */
export async function buildRequest(
  sender: Sender,
  target: UnsealedDestination,
  event: EventView,
  { format, transform }: RouteOutput,
  number: number,
): Promise<Built> {
  const { APP_URL } = sender.settings;
  let { payload } = event;
  if (format === "unified") {
    const { body, contentType } = toUnified(event, APP_URL);
    payload = new Payload(body, contentType);
  }
  if (transform) {
    const result = await sender.transformer.run(event.teamId, transform, { ...event, payload });
    if ("skipped" in result) return { kind: "skipped" };
    if ("error" in result) return { kind: "error", error: result.error };
    payload = new Payload(result.body, "application/json");
  }
  if (!target.channel) return signedPost(sender, target, event, payload, number);
  const link = `${APP_URL}/t/${event.teamId}/events/${event.id}`;
  return target.channel.render(describeEvent({ ...event, payload }, link), target.fields);
}
