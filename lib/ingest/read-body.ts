import type { Readable } from "node:stream";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import type { InFlightRequest } from "./in-flight";
import { BODY_TIMEOUT_MS, MAX_DRAIN_BYTES, SMALL_BODY_BYTES } from "./limits";
import { INCOMPLETE, OVERLOADED, TOO_LARGE, TOO_SLOW, type IngestResponse } from "./responses";

/**
 * Reads a request's body as it was sent. Returns an error response instead if the body is too large, too slow or cut
 * short, or if there is no memory for it. `maxBytes` is the memory to reserve if the body turns out to be large.
 */
export function readBody(
  stream: Readable,
  inFlight: InFlightRequest,
  maxBytes: number,
  timeoutMs = BODY_TIMEOUT_MS,
): Promise<Buffer | IngestResponse> {
  if (stream.destroyed) return Promise.resolve(INCOMPLETE);
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    let finished = false;
    const startTimer = () => setTimeout(finish, timeoutMs, TOO_SLOW);
    let timer = startTimer();

    function finish(result: Buffer | IngestResponse): void {
      finished = true;
      clearTimeout(timer);
      stream.off("data", onData).off("end", onEnd).off("close", onAbort);
      chunks.length = 0;
      resolve(result);
    }

    async function waitForMemory(): Promise<void> {
      // The hub causes this wait, so it does not count towards the vendor's timeout.
      clearTimeout(timer);
      stream.pause();
      const granted = await inFlight.reserve(maxBytes);
      if (finished) return;
      if (!granted) return finish(OVERLOADED);
      timer = startTimer();
      stream.resume();
    }

    function onData(chunk: Buffer): void {
      const wasSmall = size <= SMALL_BODY_BYTES;
      size += chunk.length;
      if (size > MAX_BODY_BYTES) return finish(TOO_LARGE);
      chunks.push(chunk);
      if (wasSmall && size > SMALL_BODY_BYTES) void waitForMemory();
    }

    const onEnd = () => finish(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks, size));
    const onAbort = () => finish(INCOMPLETE);
    stream.on("data", onData).on("end", onEnd).on("close", onAbort).on("error", onAbort);
  });
}

const DRAIN_TIMEOUT_MS = 5000;

/**
 * Reads and discards the rest of a body. Returns false if it is too large or too slow, in which case the caller should
 * close the HTTP connection.
 */
export function drain(stream: Readable): Promise<boolean> {
  if (stream.readableEnded || stream.destroyed) return Promise.resolve(true);
  return new Promise((resolve) => {
    let size = 0;
    const finish = (complete: boolean) => {
      clearTimeout(timer);
      stream.off("data", discard).pause();
      resolve(complete);
    };
    const discard = (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_DRAIN_BYTES) finish(false);
    };
    const timer = setTimeout(finish, DRAIN_TIMEOUT_MS, false);
    stream
      .on("data", discard)
      .on("end", () => finish(true))
      .on("error", () => finish(false))
      .resume();
  });
}
