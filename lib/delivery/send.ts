import { SECOND } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import { storable } from "@/lib/base/text";
import type { OutboundResult } from "@/lib/net/outbound";
import { parseRetryAfter } from "@/lib/rules/schedule";
import type { OutgoingRequest } from "./request";
import type { Sender } from "./sender";
import type { UnsealedDestination } from "./unseal-destination";

/** How much of a request's or an answer's body the history keeps. */
export const KEPT_BODY_BYTES = 8 * KIB;
const KEPT_HEADERS = { count: 40, length: 300 };
const MASK = "••••••";

/** One try, as the history keeps it. */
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

/** A destination may repeat the request in its answer. */
const scrub = ({ secrets }: UnsealedDestination, text: string): string =>
  secrets.reduce((clean, secret) => clean.replaceAll(secret, MASK), text);

/** Masked before it is cut, so that the cut cannot leave the start of a secret. */
const keptText = (target: UnsealedDestination, body: string | Buffer): string =>
  storable(
    scrub(target, typeof body === "string" ? body : body.toString("utf8", 0, 2 * KEPT_BODY_BYTES)),
    KEPT_BODY_BYTES,
  );

function keptAnswerHeaders(target: UnsealedDestination, headers: HeaderMap): HeaderMap {
  const kept: HeaderMap = {};
  for (const name of Object.keys(headers).slice(0, KEPT_HEADERS.count)) {
    const value = name === "set-cookie" ? MASK : storable(scrub(target, headers[name]!), KEPT_HEADERS.length);
    kept[storable(name, KEPT_HEADERS.length)] = value;
  }
  return kept;
}

/** What a request leaves in the history, whoever made it. */
export function toAttemptRecord(
  sender: Sender,
  target: UnsealedDestination,
  request: OutgoingRequest & { kind: "http" },
  answer: OutboundResult,
  startedAt: Date,
  durationMs: number,
): AttemptRecord {
  const requestHeaders = { ...request.headers };
  for (const name in target.headers) requestHeaders[name] = MASK;
  const requestBody = request.shown === undefined ? undefined : keptText(target, request.shown);
  if ("error" in answer) {
    return {
      startedAt,
      durationMs,
      succeeded: false,
      error: keptText(target, answer.error),
      requestHeaders,
      requestBody,
    };
  }
  const { statusCode, headers, body } = answer;
  const succeeded = statusCode >= 200 && statusCode < 300;
  return {
    startedAt,
    durationMs,
    succeeded,
    statusCode,
    requestHeaders,
    requestBody,
    responseHeaders: keptAnswerHeaders(target, headers),
    responseBody: body.length > 0 ? keptText(target, body) : undefined,
    retryAfterSeconds: succeeded
      ? undefined
      : (target.channel?.retryAfterSeconds?.(answer) ?? parseRetryAfter(headers["retry-after"], sender.clock())),
  };
}

/** A try that ended before anything was sent. */
export const unsentAttempt = (sender: Sender, error: string): AttemptRecord => ({
  startedAt: sender.clock(),
  durationMs: 0,
  succeeded: false,
  error,
});

/** Never rejects. */
export async function send(
  sender: Sender,
  target: UnsealedDestination,
  request: OutgoingRequest,
  timeoutSeconds: number,
): Promise<AttemptRecord> {
  const [startedAt, started, timeoutMs] = [sender.clock(), performance.now(), timeoutSeconds * SECOND];
  const elapsed = () => Math.round(performance.now() - started);
  if (request.kind === "http") {
    const { url, headers, body } = request;
    const answer = await sender.outbound.post({ url, headers, body, timeoutMs, maxResponseBytes: 2 * KEPT_BODY_BYTES });
    return toAttemptRecord(sender, target, request, answer, startedAt, elapsed());
  }
  if (!sender.mailer) return unsentAttempt(sender, "This hub cannot send mail: its operator has not set SMTP_URL.");
  const result = await sender.mailer.send(request, timeoutMs);
  return {
    startedAt,
    durationMs: elapsed(),
    succeeded: result.ok,
    requestBody: keptText(target, `Subject: ${request.subject}\n\n${request.text}`),
    ...(result.ok ? { responseBody: result.response } : { error: result.error }),
  };
}
