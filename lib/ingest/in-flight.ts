import * as limits from "./limits";
import { CONNECTION_BUSY, OVERLOADED, TEAM_BUSY, type IngestResponse } from "./responses";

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
  begin(connection: { id: string; teamId: string }): InFlightRequest | IngestResponse;
  /** Resolves when no request is open. */
  drained(): Promise<void>;
}

interface Usage {
  open: number;
  bytes: number;
}

/** A request that waits for memory. */
interface Waiter {
  connection: Usage;
  team: Usage;
  bytes: number;
  grant(): void;
}

/**
 * Load shedding: limits the number of open requests and the bytes of their bodies that are in memory, for each
 * connection, for each team and for the whole process.
 */
export function createInFlightLimiter(bounds = limits): InFlightLimiter {
  const total: Usage = { open: 0, bytes: 0 };
  /** By the id of a connection or a team. It has only those with an open request. */
  const usageById = new Map<string, Usage>();
  /** In order of arrival. */
  const waiting = new Set<Waiter>();
  const onDrained: (() => void)[] = [];

  function fits({ connection, team, bytes }: Waiter): boolean {
    const reserve = team.bytes + bytes <= bounds.ASSURED_BYTES ? bounds.RESERVE_BYTES : 0;
    return (
      connection.bytes + bytes <= bounds.LARGE_BYTES_PER_CONNECTION &&
      team.bytes + bytes <= bounds.LARGE_BYTES_PER_TEAM &&
      total.bytes + bytes <= bounds.LARGE_BYTES + reserve
    );
  }

  /** Gives free memory to the waiting requests, first to those of the teams that hold the least. */
  function grantWaiting(): void {
    for (const waiter of [...waiting].sort((a, b) => a.team.bytes - b.team.bytes)) if (fits(waiter)) waiter.grant();
  }

  function track(connection: Usage, team: Usage, onEnd: () => void): InFlightRequest {
    let reserved = 0;
    let reservation: Promise<boolean> | undefined;
    let stopWaiting = (_granted: boolean) => {};

    function resize(bytes: number): void {
      const change = bytes - reserved;
      if (change === 0) return;
      reserved = bytes;
      for (const usage of [connection, team, total]) usage.bytes += change;
      if (change < 0) grantWaiting();
    }

    const waitFor = (bytes: number) =>
      new Promise<boolean>((resolve) => {
        const timer = setTimeout(() => stopWaiting(false), bounds.MAX_WAIT_FOR_MEMORY_MS);
        const grant = () => {
          resize(bytes);
          stopWaiting(true);
        };
        const waiter: Waiter = { connection, team, bytes, grant };
        stopWaiting = (granted) => {
          clearTimeout(timer);
          waiting.delete(waiter);
          resolve(granted);
        };
        if (fits(waiter)) grant();
        else waiting.add(waiter);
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
        onEnd();
      },
    };
  }

  return {
    begin({ id, teamId }) {
      const connection = usageById.get(id) ?? { open: 0, bytes: 0 };
      const team = usageById.get(teamId) ?? { open: 0, bytes: 0 };
      if (connection.open >= bounds.MAX_OPEN_PER_CONNECTION) return CONNECTION_BUSY;
      if (team.open >= bounds.MAX_OPEN_PER_TEAM) return TEAM_BUSY;
      if (total.open >= bounds.MAX_OPEN + (team.open < bounds.ASSURED_OPEN ? bounds.RESERVE_OPEN : 0))
        return OVERLOADED;
      usageById.set(id, connection).set(teamId, team);
      connection.open++;
      team.open++;
      total.open++;
      return track(connection, team, () => {
        if (--connection.open === 0) usageById.delete(id);
        if (--team.open === 0) usageById.delete(teamId);
        if (--total.open === 0) for (const resolve of onDrained.splice(0)) resolve();
      });
    },
    drained: () => new Promise((resolve) => (total.open === 0 ? resolve() : onDrained.push(resolve))),
  };
}
