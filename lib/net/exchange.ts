import type { IncomingHttpHeaders } from "node:http";
import type { Dispatcher } from "undici";
import { SECOND } from "@/lib/base/clock";
import { errorCode } from "@/lib/base/files";
import type { HeaderMap } from "@/lib/base/payload";
import { endedUsedConnection } from "./connector";
import { describeFailure } from "./failure";

/** `truncated` is true if the body was too long, too slow, or interrupted. */
export type OutboundResponse = { statusCode: number; headers: HeaderMap; body: Buffer; truncated: boolean };
export type OutboundResult = OutboundResponse | { error: string };

export interface ResponseLimits {
  /** The timeout for the whole call: DNS lookup, connection, request and response. */
  timeoutMs: number;
  maxResponseBytes: number;
  /** How long the body may take after the status arrives. A caller that needs the body should set it to `timeoutMs`. */
  bodyWaitMs?: number;
}

const BODY_WAIT_MS = 2 * SECOND;

/**
 * A stale keep-alive connection fails within one round trip. After a later failure the peer may have seen the request,
 * so it is not resent.
 */
const ROUND_TRIP_MS = SECOND;
const CLOSED_BY_PEER = new Set(["UND_ERR_SOCKET", "ECONNRESET", "EPIPE"]);

function joinRepeated(headers: IncomingHttpHeaders): HeaderMap {
  for (const name in headers) {
    const value = headers[name];
    if (Array.isArray(value)) headers[name] = value.join(", ");
  }
  return headers as HeaderMap;
}

/**
 * The undici handler for one request and its response. It settles once, and then aborts whatever is still in progress.
 */
export class Exchange implements Dispatcher.DispatchHandler {
  readonly #startedAt = performance.now();
  readonly #chunks: Buffer[] = [];
  #size = 0;
  #timer: NodeJS.Timeout;
  #controller?: Dispatcher.DispatchController;
  #response?: { statusCode: number; headers: HeaderMap };
  #responseStarted = false;
  #settled = false;

  constructor(
    private readonly host: string,
    private readonly limits: ResponseLimits,
    private readonly settle: (result: OutboundResult) => void,
    /** Sends the same request on a new connection. */
    private readonly resend: (exchange: Exchange) => void,
  ) {
    this.#timer = setTimeout(() => this.#stopWaiting(), limits.timeoutMs);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.#controller = controller;
    // A connection that opens after the timeout must not carry a request that is already recorded as failed.
    if (this.#settled) this.#abort();
  }

  onResponseStarted(): void {
    this.#responseStarted = true;
  }

  onResponseStart(_controller: unknown, statusCode: number, headers: IncomingHttpHeaders): void {
    if (statusCode < 200 || this.#settled) return;
    this.#response = { statusCode, headers: joinRepeated(headers) };
    const { timeoutMs, bodyWaitMs = BODY_WAIT_MS } = this.limits;
    if (this.#elapsedMs + bodyWaitMs >= timeoutMs) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#stopWaiting(), bodyWaitMs);
  }

  onResponseData(_controller: unknown, chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size > this.limits.maxResponseBytes) this.#stopWaiting();
  }

  onResponseEnd(): void {
    this.#finish(undefined);
  }

  onResponseError(_controller: unknown, error: Error): void {
    if (this.#settled) return;
    this.#controller = undefined;
    const wasAlreadyClosed =
      !this.#responseStarted &&
      endedUsedConnection(error) &&
      CLOSED_BY_PEER.has(errorCode(error) ?? "") &&
      this.#elapsedMs < ROUND_TRIP_MS;
    if (wasAlreadyClosed) this.resend(this);
    else this.#finish(describeFailure(error, this.host));
  }

  get #elapsedMs(): number {
    return performance.now() - this.#startedAt;
  }

  #abort(): void {
    this.#controller?.abort(new Error("The call has already ended."));
  }

  #stopWaiting(): void {
    const missing = this.#controller ? "response from" : "connection to";
    this.#finish(`Timed out: no ${missing} ${this.host} within ${this.limits.timeoutMs / SECOND} s.`);
    this.#abort();
  }

  /** Once a status has arrived, the result is that response. An error after that only marks the body as truncated. */
  #finish(error: string | undefined): void {
    if (this.#settled) return;
    this.#settled = true;
    clearTimeout(this.#timer);
    if (!this.#response) return this.settle({ error: error ?? `${this.host} sent no response.` });
    const body = Buffer.concat(this.#chunks, Math.min(this.#size, this.limits.maxResponseBytes));
    this.settle({
      statusCode: this.#response.statusCode,
      headers: this.#response.headers,
      body,
      truncated: error !== undefined,
    });
  }
}
