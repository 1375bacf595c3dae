import type { IncomingHttpHeaders } from "node:http";
import type { Dispatcher } from "undici";
import { SECOND } from "@/lib/base/clock";
import { errorCode } from "@/lib/base/files";
import type { HeaderMap } from "@/lib/base/payload";
import { endedUsedConnection } from "./connector";
import { describeFailure } from "./failure";

/** `truncated` is set when the body was too long, too slow or broken off. */
export type OutboundResponse = { statusCode: number; headers: HeaderMap; body: Buffer; truncated: boolean };
export type OutboundResult = OutboundResponse | { error: string };

export interface ResponseLimits {
  /** For the whole call: lookup, connection, request and answer. */
  timeoutMs: number;
  maxResponseBytes: number;
  /** How long the body may take after the status. For a caller that needs the body, raise it to `timeoutMs`. */
  bodyWaitMs?: number;
}

const BODY_WAIT_MS = 2 * SECOND;

/** A connection that the peer had already closed fails within a round trip. A later failure is the peer's doing. */
const ROUND_TRIP_MS = SECOND;
const CLOSED_BY_PEER = new Set(["UND_ERR_SOCKET", "ECONNRESET", "EPIPE"]);

function joinRepeated(headers: IncomingHttpHeaders): HeaderMap {
  for (const name in headers) {
    const value = headers[name];
    if (Array.isArray(value)) headers[name] = value.join(", ");
  }
  return headers as HeaderMap;
}

/** One call, as undici's handler of it. It settles once, and ends whatever is still under way when it does. */
export class Exchange implements Dispatcher.DispatchHandler {
  readonly #startedAt = performance.now();
  readonly #chunks: Buffer[] = [];
  #size = 0;
  #timer: NodeJS.Timeout;
  #controller?: Dispatcher.DispatchController;
  #head?: { statusCode: number; headers: HeaderMap };
  #heard = false;
  #settled = false;

  constructor(
    private readonly host: string,
    private readonly limits: ResponseLimits,
    private readonly settle: (answer: OutboundResult) => void,
    /** Sends the same request on a new connection. */
    private readonly resend: (exchange: Exchange) => void,
  ) {
    this.#timer = setTimeout(() => this.#giveUp(), limits.timeoutMs);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.#controller = controller;
    // A connection that opens after the timeout must not carry a request that is already recorded as failed.
    if (this.#settled) this.#abort();
  }

  onResponseStarted(): void {
    this.#heard = true;
  }

  onResponseStart(_controller: unknown, statusCode: number, headers: IncomingHttpHeaders): void {
    if (statusCode < 200 || this.#settled) return;
    this.#head = { statusCode, headers: joinRepeated(headers) };
    const { timeoutMs, bodyWaitMs = BODY_WAIT_MS } = this.limits;
    if (this.#elapsedMs + bodyWaitMs >= timeoutMs) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#giveUp(), bodyWaitMs);
  }

  onResponseData(_controller: unknown, chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size > this.limits.maxResponseBytes) this.#giveUp();
  }

  onResponseEnd(): void {
    this.#finish(undefined);
  }

  onResponseError(_controller: unknown, error: Error): void {
    if (this.#settled) return;
    this.#controller = undefined;
    const wasAlreadyClosed =
      !this.#heard &&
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
    this.#controller?.abort(new Error("The call is over."));
  }

  #giveUp(): void {
    const missing = this.#controller ? "answer from" : "connection to";
    this.#finish(`Timed out: no ${missing} ${this.host} within ${this.limits.timeoutMs / SECOND} s.`);
    this.#abort();
  }

  /** Once a status has arrived it decides, and a fault only marks the body as cut short. */
  #finish(fault: string | undefined): void {
    if (this.#settled) return;
    this.#settled = true;
    clearTimeout(this.#timer);
    if (!this.#head) return this.settle({ error: fault ?? `${this.host} gave no answer.` });
    const body = Buffer.concat(this.#chunks, Math.min(this.#size, this.limits.maxResponseBytes));
    this.settle({
      statusCode: this.#head.statusCode,
      headers: this.#head.headers,
      body,
      truncated: fault !== undefined,
    });
  }
}
