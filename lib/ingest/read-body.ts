import type { Readable } from "node:stream";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import type { InFlightRequest } from "./in-flight";
import { BODY_TIMEOUT_MS, MAX_DRAIN_BYTES, SMALL_BODY_BYTES } from "./limits";
import { INCOMPLETE, OVERLOADED, TOO_LARGE, TOO_SLOW, type IngestResponse } from "./responses";

/** The bytes as they were sent, or the answer to a body that cannot be had. `expected` is the most room it can need. */
export function readBody(
  stream: Readable,
  seat: InFlightRequest,
  expected: number,
  timeoutMs = BODY_TIMEOUT_MS,
): Promise<Buffer | IngestResponse> {
  if (stream.destroyed) return Promise.resolve(INCOMPLETE);
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let [size, finished] = [0, false];
    const startTimer = () => setTimeout(finish, timeoutMs, TOO_SLOW);
    let timer = startTimer();

    function finish(result: Buffer | IngestResponse): void {
      finished = true;
      clearTimeout(timer);
      stream.off("data", take).off("end", end).off("close", cut);
      chunks.length = 0;
      resolve(result);
    }

    async function waitForRoom(): Promise<void> {
      // This wait is ours, so it does not count against the sender.
      clearTimeout(timer);
      stream.pause();
      const granted = await seat.reserve(expected);
      if (finished) return;
      if (!granted) return finish(OVERLOADED);
      timer = startTimer();
      stream.resume();
    }

    function take(chunk: Buffer): void {
      const wasSmall = size <= SMALL_BODY_BYTES;
      size += chunk.length;
      if (size > MAX_BODY_BYTES) return finish(TOO_LARGE);
      chunks.push(chunk);
      if (wasSmall && size > SMALL_BODY_BYTES) void waitForRoom();
    }

    const end = () => finish(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks, size));
    const cut = () => finish(INCOMPLETE);
    stream.on("data", take).on("end", end).on("close", cut).on("error", cut);
  });
}

const DRAIN_TIMEOUT_MS = 5000;

/** Drops what is left of a body. False when it is too much or too slow, and the connection should be closed. */
export function drain(stream: Readable): Promise<boolean> {
  if (stream.readableEnded || stream.destroyed) return Promise.resolve(true);
  return new Promise((resolve) => {
    let size = 0;
    const finish = (whole: boolean) => {
      clearTimeout(timer);
      stream.off("data", drop).pause();
      resolve(whole);
    };
    const drop = (chunk: Buffer) => (size += chunk.length) > MAX_DRAIN_BYTES && finish(false);
    const timer = setTimeout(finish, DRAIN_TIMEOUT_MS, false);
    stream
      .on("data", drop)
      .on("end", () => finish(true))
      .on("error", () => finish(false))
      .resume();
  });
}
