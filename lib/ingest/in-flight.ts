import * as limits from "./limits";
import { CONNECTION_BUSY, OVERLOADED, type IngestResponse } from "./responses";

/** One open request's share of the process. */
export interface InFlightRequest {
  /** Waits for room for a large body. False when none came in time. Only the first call asks for any. */
  reserve(bytes: number): Promise<boolean>;
  /** Gives back what was reserved beyond `bytes`. */
  shrink(bytes: number): void;
  end(): void;
}

export interface InFlightLimiter {
  /** A seat, or the answer that sheds the request. */
  begin(connectionId: string): InFlightRequest | IngestResponse;
  /** Resolves when no request is open. */
  drained(): Promise<void>;
}

interface Use {
  open: number;
  bytes: number;
}

/** Bounds the requests and the bytes that are in memory at once: for each connection, and for all together. */
export function createInFlightLimiter(bounds = limits): InFlightLimiter {
  const total: Use = { open: 0, bytes: 0 };
  const uses = new Map<string, Use>();
  /** Each tries to take its room, and leaves the set when it has. */
  const waiting = new Set<() => void>();
  const whenEmpty: (() => void)[] = [];

  function seatIn(use: Use, connectionId: string): InFlightRequest {
    let reserved = 0;
    let asked: Promise<boolean> | undefined;
    let stopWaiting = (_granted: boolean) => {};

    function resize(bytes: number): void {
      const change = bytes - reserved;
      reserved = bytes;
      use.bytes += change;
      total.bytes += change;
      if (change < 0) for (const retry of waiting) retry();
    }

    const waitFor = (bytes: number) =>
      new Promise<boolean>((resolve) => {
        const timer = setTimeout(() => stopWaiting(false), bounds.MAX_WAIT_FOR_MEMORY_MS);
        const retry = () => {
          const reserve = use.bytes + bytes <= bounds.ASSURED_BYTES ? bounds.RESERVE_BYTES : 0;
          if (use.bytes + bytes > bounds.LARGE_BYTES_PER_CONNECTION) return;
          if (total.bytes + bytes > bounds.LARGE_BYTES + reserve) return;
          resize(bytes);
          stopWaiting(true);
        };
        stopWaiting = (granted) => {
          clearTimeout(timer);
          waiting.delete(retry);
          resolve(granted);
        };
        waiting.add(retry);
        retry();
      });

    return {
      reserve: (bytes) => (asked ??= waitFor(bytes)),
      shrink: (bytes) => resize(Math.min(bytes, reserved)),
      end() {
        stopWaiting(false);
        resize(0);
        if (--use.open === 0) uses.delete(connectionId);
        if (--total.open === 0) for (const resolve of whenEmpty.splice(0)) resolve();
      },
    };
  }

  return {
    begin(connectionId) {
      const use = uses.get(connectionId) ?? { open: 0, bytes: 0 };
      if (use.open >= bounds.MAX_OPEN_PER_CONNECTION) return CONNECTION_BUSY;
      if (total.open >= bounds.MAX_OPEN) return OVERLOADED;
      uses.set(connectionId, use);
      use.open++;
      total.open++;
      return seatIn(use, connectionId);
    },
    drained: () => new Promise((resolve) => (total.open === 0 ? resolve() : whenEmpty.push(resolve))),
  };
}
