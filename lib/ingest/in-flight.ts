import * as limits from "./limits";
import { CONNECTION_BUSY, OVERLOADED, type IngestResponse } from "./responses";

/** A request that is being worked on, and the memory that is reserved for its body. */
export interface InFlightRequest {
  /**
   * Waits until this much memory can be reserved for a large body. Resolves to false on timeout. Only the first call
   * reserves anything: later calls get the same result.
   */
  reserve(bytes: number): Promise<boolean>;
  /** Releases the reserved memory beyond `bytes`. */
  shrink(bytes: number): void;
  end(): void;
}

export interface InFlightLimiter {
  /** Starts tracking a request. If too many are open, returns the 429 or 503 response to send instead. */
  begin(connectionId: string): InFlightRequest | IngestResponse;
  /** Resolves when no request is open. */
  drained(): Promise<void>;
}

interface Usage {
  open: number;
  bytes: number;
}

/**
 * Load shedding: limits the number of open requests and the bytes of their bodies that are in memory, both for each
 * connection and for the whole process.
 */
export function createInFlightLimiter(bounds = limits): InFlightLimiter {
  const total: Usage = { open: 0, bytes: 0 };
  const usageByConnection = new Map<string, Usage>();
  /** One callback for each request that waits for memory. It tries to reserve it, and removes itself if it can. */
  const waiting = new Set<() => void>();
  const onDrained: (() => void)[] = [];

  function track(usage: Usage, connectionId: string): InFlightRequest {
    let reserved = 0;
    let reservation: Promise<boolean> | undefined;
    let stopWaiting = (_granted: boolean) => {};

    function resize(bytes: number): void {
      const change = bytes - reserved;
      reserved = bytes;
      usage.bytes += change;
      total.bytes += change;
      if (change < 0) for (const retry of waiting) retry();
    }

    const waitFor = (bytes: number) =>
      new Promise<boolean>((resolve) => {
        const timer = setTimeout(() => stopWaiting(false), bounds.MAX_WAIT_FOR_MEMORY_MS);
        const retry = () => {
          const extra = usage.bytes + bytes <= bounds.ASSURED_BYTES ? bounds.RESERVE_BYTES : 0;
          if (usage.bytes + bytes > bounds.LARGE_BYTES_PER_CONNECTION) return;
          if (total.bytes + bytes > bounds.LARGE_BYTES + extra) return;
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
      reserve(bytes) {
        reservation ??= waitFor(bytes);
        return reservation;
      },
      shrink: (bytes) => resize(Math.min(bytes, reserved)),
      end() {
        stopWaiting(false);
        resize(0);
        usage.open--;
        total.open--;
        if (usage.open === 0) usageByConnection.delete(connectionId);
        if (total.open === 0) for (const resolve of onDrained.splice(0)) resolve();
      },
    };
  }

  return {
    begin(connectionId) {
      const usage = usageByConnection.get(connectionId) ?? { open: 0, bytes: 0 };
      if (usage.open >= bounds.MAX_OPEN_PER_CONNECTION) return CONNECTION_BUSY;
      if (total.open >= bounds.MAX_OPEN) return OVERLOADED;
      usageByConnection.set(connectionId, usage);
      usage.open++;
      total.open++;
      return track(usage, connectionId);
    },
    drained: () => new Promise((resolve) => (total.open === 0 ? resolve() : onDrained.push(resolve))),
  };
}
