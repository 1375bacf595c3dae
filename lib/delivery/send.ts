import { SECOND, type Clock } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import { storable } from "@/lib/base/text";
import type { Refusal } from "@/lib/channels";
import type { HeaderSource } from "@/lib/domain/packed-headers";
import type { Mailer } from "@/lib/net/mailer";
import type { Outbound, PostResult } from "@/lib/net/outbound";
import { parseRetryAfter } from "@/lib/rules/schedule";
import { saveMove, type SaveMoveDeps } from "./follow-move";
import type { HttpRequest, OutgoingRequest } from "./request";
import { MIN_SECRET_LENGTH, type UnsealedDestination } from "./unseal-destination";

export interface SendDeps extends SaveMoveDeps {
  clock: Clock;
  outbound: Outbound;
  /** Null when `SMTP_URL` is not set. */
  mailer: Mailer | null;
}

/** How much of a request's or a response's body is stored with an attempt. */
export const STORED_BODY_BYTES = 8 * KIB;
const STORED_HEADERS = { count: 40, length: 300 };
const MAX_REASON_LENGTH = 500;
export const MASK = "••••••";

/** One attempt, as it is stored in the history. */
export interface AttemptRecord {
  startedAt: Date;
  durationMs: number;
  succeeded: boolean;
  statusCode?: number;
  error?: string;
  requestHeaders?: HeaderMap;
  /** The event that was sent. `requestHeaders` are stored without the values that it has too. */
  event?: HeaderSource;
  requestBody?: string;
  responseHeaders?: HeaderMap;
  responseBody?: string;
  retryAfterSeconds?: number;
  /** Set when the service says that this message, or every message, can never be accepted. `error` has the reason. */
  permanent?: Refusal["permanent"];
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

/** A reason may quote the service's response. */
const storedReason = (destination: UnsealedDestination, reason: string): string =>
  storable(maskSecrets(destination, reason), MAX_REASON_LENGTH);

type SentContent = Pick<HttpRequest, "headers" | "historyBody">;

/** Returns what the history keeps of a request. */
export function storedRequest(destination: UnsealedDestination, { headers, historyBody }: SentContent) {
  const requestHeaders = { ...headers };
  for (const name in destination.headers) requestHeaders[name] = MASK;
  if (destination.oauth) requestHeaders.authorization = MASK;
  return { requestHeaders, requestBody: historyBody === undefined ? undefined : storedText(destination, historyBody) };
}

/** Builds the record of an HTTP attempt, whether the hub or a listener made the request. */
export function toAttemptRecord(
  clock: Clock,
  unsealed: UnsealedDestination,
  request: SentContent,
  response: PostResult,
  startedAt: Date,
  durationMs: number,
): AttemptRecord {
  const tokens = response.accessTokens?.filter(({ length }) => length >= MIN_SECRET_LENGTH);
  const destination = tokens ? { ...unsealed, secrets: [...unsealed.secrets, ...tokens] } : unsealed;
  const sent = { startedAt, durationMs, ...storedRequest(destination, request) };
  if ("error" in response) return { ...sent, succeeded: false, error: storedText(destination, response.error) };
  const { statusCode, headers, body } = response;
  const record: AttemptRecord = {
    ...sent,
    succeeded: statusCode >= 200 && statusCode < 300,
    statusCode,
    responseHeaders: storedResponseHeaders(destination, headers),
    responseBody: body.length > 0 ? storedText(destination, body) : undefined,
  };
  if (record.succeeded) return record;
  const { channel } = destination;
  const refusal = channel?.refusal?.(response);
  if (refusal) return { ...record, permanent: refusal.permanent, error: storedReason(destination, refusal.reason) };
  const retryAfterSeconds = channel?.retryAfterSeconds?.(response) ?? parseRetryAfter(headers["retry-after"], clock());
  return { ...record, retryAfterSeconds };
}

/** Builds the record of an attempt that failed before anything was sent. */
export const unsentAttempt = (clock: Clock, error: string): AttemptRecord => ({
  startedAt: clock(),
  durationMs: 0,
  succeeded: false,
  error,
});

interface Timing {
  startedAt: Date;
  timeoutMs: number;
  elapsedMs(): number;
}

async function sendHttp(deps: SendDeps, destination: UnsealedDestination, request: HttpRequest, timing: Timing) {
  const post = (each: HttpRequest, timeoutMs: number) =>
    deps.outbound.post({ ...each, timeoutMs, maxResponseBytes: 2 * STORED_BODY_BYTES });
  const record = (sent: HttpRequest, response: PostResult) =>
    toAttemptRecord(deps.clock, destination, sent, response, timing.startedAt, timing.elapsedMs());

  const response = await post(request, timing.timeoutMs);
  const { channel } = destination;
  const move = "statusCode" in response && response.statusCode >= 300 ? channel?.move?.(response) : undefined;
  if (!channel || !move || !request.message) return record(request, response);
  await saveMove(deps, destination, channel, move);
  const moved = channel.render(request.message, { ...destination.fields, ...move.fields }) as HttpRequest;
  const timeLeft = Math.max(1, timing.timeoutMs - timing.elapsedMs());
  const attempt = record(moved, await post(moved, timeLeft));
  return { ...attempt, error: attempt.error ?? move.reason };
}

async function sendToTransport(
  deps: SendDeps,
  destination: UnsealedDestination,
  { transport, message, historyBody }: OutgoingRequest & { kind: "transport" },
  { startedAt, timeoutMs, elapsedMs }: Timing,
): Promise<AttemptRecord> {
  const { response, error, permanent, confirmation } = await transport.send(
    deps,
    message,
    destination.fields,
    timeoutMs,
  );
  const content = { headers: message.headers, historyBody };
  const record = response
    ? toAttemptRecord(deps.clock, destination, content, response, startedAt, elapsedMs())
    : { startedAt, durationMs: elapsedMs(), ...storedRequest(destination, content) };
  return {
    ...record,
    ...(confirmation && { responseBody: storedText(destination, confirmation) }),
    succeeded: error === undefined,
    error: error && storedReason(destination, error),
    permanent: permanent ? "message" : undefined,
  };
}

/** Sends the request by HTTP, by mail or through a transport. A failure is described in the record that it returns. */
export async function send(
  deps: SendDeps,
  destination: UnsealedDestination,
  request: OutgoingRequest,
  timeoutSeconds: number,
): Promise<AttemptRecord> {
  const started = performance.now();
  const timing: Timing = {
    startedAt: deps.clock(),
    timeoutMs: timeoutSeconds * SECOND,
    elapsedMs: () => Math.round(performance.now() - started),
  };
  if (request.kind === "http") return sendHttp(deps, destination, request, timing);
  if (request.kind === "transport") return sendToTransport(deps, destination, request, timing);
  if (!deps.mailer) return unsentAttempt(deps.clock, "This hub cannot send mail: its operator has not set SMTP_URL.");
  const result = await deps.mailer.send(request, timing.timeoutMs);
  return {
    startedAt: timing.startedAt,
    durationMs: timing.elapsedMs(),
    succeeded: result.ok,
    requestBody: storedText(destination, `Subject: ${request.subject}\n\n${request.text}`),
    ...(result.ok ? { responseBody: result.response } : { error: result.error }),
  };
}
