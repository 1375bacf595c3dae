import type { HeaderMap } from "@/lib/base/payload";

export const HOPS_HEADER = "hookyard-hops";

/** The hub sets these headers itself on a delivery. */
const OWN_HEADERS = /^(webhook|svix|hookyard)-/;

/** These describe one HTTP connection or one encoding of a body, and would be wrong on a forwarded request. */
const HOP_BY_HOP_HEADERS = new Set([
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

/**
 * Proxies in front of the hub add these. They are not forwarded, because a destination's own proxy would trust them.
 */
const PROXY_HEADERS =
  /^(forwarded|via|cdn-loop|x-forwarded(-.*)?|x-real-ip|x-client-ip|true-client-ip|cf-(connecting-ip(v6)?|ipcountry|ray|visitor)|x-(vercel|envoy|middleware|hookyard)-.*)$/;

/** Returns true for a header that a destination's custom headers may not set. */
export const isReservedHeader = (name: string): boolean =>
  OWN_HEADERS.test(name) || HOP_BY_HOP_HEADERS.has(name) || name === "content-type";

/** Returns how many times a hub has already forwarded this request. It is used to detect loops. */
export function hopsOf(headers: HeaderMap): number {
  const hops = Number(headers[HOPS_HEADER]);
  return Number.isSafeInteger(hops) && hops > 0 ? hops : 0;
}

/** Returns the headers of an event that may be forwarded: those that the vendor itself set. */
export function vendorHeaders(headers: HeaderMap): HeaderMap {
  const namedByConnection = headers.connection?.toLowerCase().split(/\s*,\s*/) ?? [];
  const forwarded: HeaderMap = {};
  for (const name in headers) {
    if (
      OWN_HEADERS.test(name) ||
      HOP_BY_HOP_HEADERS.has(name) ||
      PROXY_HEADERS.test(name) ||
      namedByConnection.includes(name)
    )
      continue;
    forwarded[name] = headers[name]!;
  }
  return forwarded;
}
