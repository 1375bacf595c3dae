import type { HeaderMap } from "@/lib/base/payload";
import type { ProviderResponse } from "@/lib/providers/types";

/** What the vendor is told. `outcome` is its label in the metrics. */
export interface IngestResponse {
  outcome: string;
  status: number;
  headers: HeaderMap;
  body: string;
  /** Of the event that was stored. */
  eventId?: string;
}

const JSON_TYPE = { "content-type": "application/json" };

export const accepted = (outcome: string, body: string): IngestResponse => ({
  outcome,
  status: 200,
  headers: JSON_TYPE,
  body,
});

/** A reply may repeat the caller's own text, so no browser may take it for a page. */
export const providerResponse = (outcome: string, { contentType, body }: ProviderResponse): IngestResponse => ({
  outcome,
  status: 200,
  headers: { "content-type": contentType, "x-content-type-options": "nosniff" },
  body,
});

const refusal = (status: number, code: string, message: string, headers: HeaderMap = {}): IngestResponse => ({
  outcome: code,
  status,
  headers: { ...JSON_TYPE, ...headers },
  body: JSON.stringify({ error: { code, message } }),
});

const retryAfter = (seconds: number) => ({ "retry-after": String(seconds) });

export const PROBE_OK = accepted("probe", '{"ok":true}');
export const HELD = accepted("held", '{"held":true}');
export const INCOMPLETE = refusal(400, "incomplete", "The body ended early.");
export const REJECTED = refusal(401, "rejected", "The request could not be verified.");
export const NOT_FOUND = refusal(404, "not_found", "No such connection.");
export const WRONG_METHOD = refusal(405, "method_not_allowed", "Send a POST.", { allow: "GET, HEAD, POST" });
export const TOO_SLOW = refusal(408, "too_slow", "The body did not arrive within 30 seconds.", { connection: "close" });
export const TOO_LARGE = refusal(413, "too_large", "The body is over 10 MiB.");
export const CONNECTION_BUSY = refusal(
  429,
  "rate_limited",
  "This connection has too many requests open.",
  retryAfter(1),
);
export const HOLD_FULL = refusal(
  429,
  "hold_full",
  "This connection holds all it can until it has a secret.",
  retryAfter(300),
);
export const OVER_QUOTA = refusal(429, "over_quota", "This team's storage is full.", retryAfter(300));
export const OVERLOADED = refusal(503, "overloaded", "The hub is too busy.", retryAfter(5));
export const UNAVAILABLE = refusal(
  503,
  "unavailable",
  "The request could not be stored. Send it again.",
  retryAfter(5),
);
