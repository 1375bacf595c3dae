import type { HeaderMap } from "@/lib/base/payload";
import type { RejectionReason } from "@/lib/domain/enums";
import type { ProviderResponse } from "@/lib/providers/types";
import type { LoadedConnection } from "./connection";

/** The HTTP response to a request to a connection's URL. */
export interface IngestResponse {
  /** The value of the `outcome` label in the request metrics. */
  outcome: string;
  status: number;
  headers: HeaderMap;
  body: string;
  /** The id of the event that was stored, or for a duplicate that of the earlier event. */
  eventId?: string;
}

const JSON_TYPE = { "content-type": "application/json" };

export const ok = (outcome: string, body: string): IngestResponse => ({
  outcome,
  status: 200,
  headers: JSON_TYPE,
  body,
});

/**
 * Builds a response whose body the provider dictates. The body may echo text from the request, so `nosniff` stops a
 * browser from treating it as HTML.
 */
export const providerResponse = (outcome: string, response: ProviderResponse): IngestResponse => ({
  outcome,
  status: response.status ?? 200,
  headers: { ...response.headers, "content-type": response.contentType, "x-content-type-options": "nosniff" },
  body: response.body,
});

const errorResponse = (status: number, code: string, message: string, headers: HeaderMap = {}): IngestResponse => ({
  outcome: code,
  status,
  headers: { ...JSON_TYPE, ...headers },
  body: JSON.stringify({ error: { code, message } }),
});

const retryAfter = (seconds: number) => ({ "retry-after": String(seconds) });

export const PROBE_OK = ok("probe", '{"ok":true}');
export const HELD = ok("held", '{"held":true}');
export const SPOOLED = ok("spooled", '{"spooled":true}');
export const INCOMPLETE = errorResponse(400, "incomplete", "The body ended early.");
const REJECTED = errorResponse(401, "rejected", "The request could not be verified.");
export const SECRET_NOT_EXPECTED = errorResponse(403, "rejected", "This connection is not waiting for a secret.");
export const NOT_FOUND = errorResponse(404, "not_found", "No such connection.");
export const wrongMethod = (methods: readonly string[]): IngestResponse =>
  errorResponse(405, "method_not_allowed", `Send a ${methods.join(" or ")}.`, {
    allow: ["GET", "HEAD", ...methods].join(", "),
  });
export const TOO_SLOW = errorResponse(408, "too_slow", "The body did not arrive within 30 seconds.", {
  connection: "close",
});
export const TOO_LARGE = errorResponse(413, "too_large", "The body is over 10 MiB.");
export const CONNECTION_BUSY = errorResponse(
  429,
  "rate_limited",
  "This connection has too many requests open.",
  retryAfter(1),
);
export const TEAM_BUSY = errorResponse(429, "rate_limited", "This team has too many requests open.", retryAfter(1));
export const HOLD_FULL = errorResponse(
  429,
  "hold_full",
  "This connection cannot verify requests yet, and has reached its limit of held requests. Add its secret.",
  retryAfter(300),
);
export const OVER_QUOTA = errorResponse(429, "over_quota", "This team's storage is full.", retryAfter(300));
export const OVERLOADED = errorResponse(503, "overloaded", "The hub is too busy.", retryAfter(5));
/** It is a 503 and not a 404, so that a vendor retries a request that a proxy sent to the wrong process. */
export const NOT_RECEIVING = errorResponse(
  503,
  "unavailable",
  "This process does not receive webhooks, because its ROLES lack receive.",
  retryAfter(5),
);
export const UNAVAILABLE = errorResponse(
  503,
  "unavailable",
  "The request could not be stored. Send it again.",
  retryAfter(5),
);

/** The response to a request that failed verification. Some senders send Basic auth only once they are asked for it. */
export function rejected(
  { configuredProvider, credentials }: Pick<LoadedConnection, "configuredProvider" | "credentials">,
  reason: RejectionReason,
): IngestResponse {
  const own = configuredProvider.rejectionResponse(reason);
  const response = own ? providerResponse(REJECTED.outcome, own) : REJECTED;
  if (!credentials?.basic && !configuredProvider.usesBasicAuth) return response;
  return {
    ...response,
    headers: { ...response.headers, "www-authenticate": 'Basic realm="Hookyard", charset="UTF-8"' },
  };
}
