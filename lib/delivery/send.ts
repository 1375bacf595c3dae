import { SECOND, type Clock } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import { storable } from "@/lib/base/text";
import type { Mailer } from "@/lib/net/mailer";
import type { OutboundResult, Outbound } from "@/lib/net/outbound";
import { parseRetryAfter } from "@/lib/rules/schedule";
import type { OutgoingRequest } from "./request";
import type { UnsealedDestination } from "./unseal-destination";

export interface SendDeps {
  clock: Clock;
  outbound: Outbound;
  /** Null when `SMTP_URL` is not set. */
  mailer: Mailer | null;
}

/** How much of a request's or a response's body is stored with an attempt. */
export const STORED_BODY_BYTES = 8 * KIB;
const STORED_HEADERS = { count: 40, length: 300 };
const MASK = "••••••";

/** One attempt, as it is stored in the history. */
export interface AttemptRecord {
  startedAt: Date;
  durationMs: number;
  succeeded: boolean;
  statusCode?: number;
  error?: string;
  requestHeaders?: HeaderMap;
  requestBody?: string;
  responseHeaders?: HeaderMap;
  responseBody?: string;
  retryAfterSeconds?: number;
}

/** Masks the destination's secrets, because a destination may echo the request in its response. */
const maskSecrets = ({ secrets }: UnsealedDestination, text: string): string =>
  secrets.reduce((clean, secret) => clean.replaceAll(secret, MASK), text);

/** Masks the text before truncating it, so that the cut cannot leave the start of a secret visible. */
const storedText = (destination: UnsealedDestination, body: string | Buffer): string =>
  storable(
    maskSecrets(destination, typeof body === "string" ? body : body.toString("utf8", 0, 2 * STORED_BODY_BYTES)),
    STORED_BODY_BYTES,
  );

function storedResponseHeaders(destination: UnsealedDestination, headers: HeaderMap): HeaderMap {
  const stored: HeaderMap = {};
  for (const name of Object.keys(headers).slice(0, STORED_HEADERS.count)) {
    const value =
      name === "set-cookie" ? MASK : storable(maskSecrets(destination, headers[name]!), STORED_HEADERS.length);
    stored[storable(name, STORED_HEADERS.length)] = value;
  }
  return stored;
}

/** Builds the record of an HTTP attempt, whether the hub or a listener made the request. */
export function toAttemptRecord(
  clock: Clock,
  destination: UnsealedDestination,
  request: OutgoingRequest & { kind: "http" },
  response: OutboundResult,
  startedAt: Date,
  durationMs: number,
): AttemptRecord {
  const requestHeaders = { ...request.headers };
  for (const name in destination.headers) requestHeaders[name] = MASK;
  const requestBody = request.historyBody === undefined ? undefined : storedText(destination, request.historyBody);
  if ("error" in response) {
    return {
      startedAt,
      durationMs,
      succeeded: false,
      error: storedText(destination, response.error),
      requestHeaders,
      requestBody,
    };
  }
  const { statusCode, headers, body } = response;
  const succeeded = statusCode >= 200 && statusCode < 300;
  return {
    startedAt,
    durationMs,
    succeeded,
    statusCode,
    requestHeaders,
    requestBody,
    responseHeaders: storedResponseHeaders(destination, headers),
    responseBody: body.length > 0 ? storedText(destination, body) : undefined,
    retryAfterSeconds: succeeded
      ? undefined
      : (destination.channel?.retryAfterSeconds?.(response) ?? parseRetryAfter(headers["retry-after"], clock())),
  };
}

/** Builds the record of an attempt that failed before anything was sent. */
export const unsentAttempt = (clock: Clock, error: string): AttemptRecord => ({
  startedAt: clock(),
  durationMs: 0,
  succeeded: false,
  error,
});

/** Sends the request by HTTP or by mail. It never rejects: a failure is described in the record that it returns. */
export async function send(
  deps: SendDeps,
  destination: UnsealedDestination,
  request: OutgoingRequest,
  timeoutSeconds: number,
): Promise<AttemptRecord> {
  const startedAt = deps.clock();
  const started = performance.now();
  const timeoutMs = timeoutSeconds * SECOND;
  const elapsed = () => Math.round(performance.now() - started);
  if (request.kind === "http") {
    const { url, headers, body } = request;
    const response = await deps.outbound.post({
      url,
      headers,
      body,
      timeoutMs,
      maxResponseBytes: 2 * STORED_BODY_BYTES,
    });
    return toAttemptRecord(deps.clock, destination, request, response, startedAt, elapsed());
  }
  if (!deps.mailer) return unsentAttempt(deps.clock, "This hub cannot send mail: its operator has not set SMTP_URL.");
  const result = await deps.mailer.send(request, timeoutMs);
  return {
    startedAt,
    durationMs: elapsed(),
    succeeded: result.ok,
    requestBody: storedText(destination, `Subject: ${request.subject}\n\n${request.text}`),
    ...(result.ok ? { responseBody: result.response } : { error: result.error }),
  };
}
