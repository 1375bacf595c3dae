import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { SECOND } from "@/lib/base/clock";
import { isAppError } from "@/lib/base/errors";
import { note } from "../output";
import { untilStopped } from "../stop-signal";

const BACKOFF_MS = { first: SECOND / 4, max: 5 * SECOND };

/** Helpers for a command that runs until it is stopped. */
export interface LongRunning {
  /** Aborts on Ctrl-C, and when the reader of standard output closes the pipe. */
  signal: AbortSignal;
  /** Sleeps, but returns early if the command is stopped. */
  pause(ms: number): Promise<void>;
  /** Retries with backoff while the hub is unavailable or rate limits us. Returns undefined if stopped first. */
  retryWhileUnavailable<Result>(call: () => Promise<Result>): Promise<Result | undefined>;
}

export function startLongRunning(command: Command): LongRunning {
  const stopping = new AbortController();
  const { signal } = stopping;
  void untilStopped().then(() => stopping.abort());
  process.stdout.on("error", () => stopping.abort());
  const pause = (ms: number) => sleep(ms, undefined, { signal }).catch(() => {});

  async function retryWhileUnavailable<Result>(call: () => Promise<Result>): Promise<Result | undefined> {
    for (let failures = 0; ; failures++) {
      try {
        const result = await call();
        if (failures > 0) note(command, "Connected again.");
        return result;
      } catch (error) {
        if (!isAppError(error) || !["unavailable", "rate_limited"].includes(error.code)) throw error;
        if (signal.aborted) return undefined;
        if (failures === 0) note(command, `${error.message} Trying again until it is back.`);
      }
      await pause(Math.min(BACKOFF_MS.first * 2 ** failures, BACKOFF_MS.max));
      if (signal.aborted) return undefined;
    }
  }

  return { signal, pause, retryWhileUnavailable };
}
