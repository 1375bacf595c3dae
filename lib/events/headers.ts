import type { HeaderMap } from "@/lib/base/payload";

export const HOPS_HEADER = "hookyard-hops";

const OURS = /^(webhook|svix|hookyard)-/;

/** These describe one connection or one encoding of a body, and are wrong on the next. */
const OF_THE_HOP = new Set([
  "accept-encoding",
  "connection",
  "content-encoding",
  "content-length",
  "expect",
  "host",
  "http2-settings",
  "keep-alive",
  "proxy-authenticate",
  "proxy-authorization",
  "proxy-connection",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
]);

/** Added by the proxies in front of the hub. A destination's own proxy would believe them. */
const OF_A_PROXY =
  /^(forwarded|via|cdn-loop|x-forwarded(-.*)?|x-real-ip|x-client-ip|true-client-ip|cf-(connecting-ip(v6)?|ipcountry|ray|visitor)|x-(vercel|envoy|middleware|hookyard)-.*)$/;

/** Whether a destination's own headers may not set this one. */
export const isReservedHeader = (name: string): boolean =>
  OURS.test(name) || OF_THE_HOP.has(name) || name === "content-type";

/** How many times a request has already left a hub. */
export function hopsOf(headers: HeaderMap): number {
  const hops = Number(headers[HOPS_HEADER]);
  return Number.isSafeInteger(hops) && hops > 0 ? hops : 0;
}

/** The vendor's own headers among those that an event came with. */
export function vendorHeaders(headers: HeaderMap): HeaderMap {
  const named = headers.connection?.toLowerCase().split(/\s*,\s*/) ?? [];
  const kept: HeaderMap = {};
  for (const name in headers) {
    if (OURS.test(name) || OF_THE_HOP.has(name) || OF_A_PROXY.test(name) || named.includes(name)) continue;
    kept[name] = headers[name]!;
  }
  return kept;
}
