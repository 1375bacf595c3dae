import { MINUTE, SECOND, type Clock } from "@/lib/base/clock";
import type { Sql } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import { OVER_QUOTA, type IngestResponse } from "./responses";

export interface RefusalCounterDeps {
  sql: Sql;
  clock: Clock;
}

/** Counts a response to a request on this connection, if it is a refusal. */
export type RefusalCounter = (connection: { id: string; teamId: string }, response: IngestResponse) => void;

const WRITE_EVERY_MS = SECOND;

/** These mean that the hub could not take a request that may have been genuine. A 401 is counted as a rejection. */
const REFUSING_STATUSES = [413, 429, 503];

/**
 * Counts refused requests for the charts and the connections' health. A refusal often means that the hub is busy or its
 * database is away, so the counts are summed in memory and written once a second, for as long as that takes to succeed.
 */
export function createRefusalCounter({ sql, clock }: RefusalCounterDeps): RefusalCounter {
  let counts = new Map<string, TrafficCount>();
  let scheduled = false;

  function add(count: TrafficCount): void {
    const key = `${count.subjectId} ${count.refusal} ${Math.floor(count.at / (5 * MINUTE))}`;
    counts.set(key, { ...count, refused: count.refused! + (counts.get(key)?.refused ?? 0) });
  }

  async function write(): Promise<void> {
    const batch = [...counts.values()];
    counts = new Map();
    try {
      await sql`insert into derive_queue (tallies) values (${JSON.stringify(batch)}::text::json)`;
    } catch {
      // Receiving already logs that the database is away.
      batch.forEach(add);
    }
    scheduled = false;
    if (counts.size > 0) schedule();
  }

  function schedule(): void {
    if (!scheduled) setTimeout(() => void write(), WRITE_EVERY_MS).unref();
    scheduled = true;
  }

  return ({ id, teamId }, { status, outcome }) => {
    if (!REFUSING_STATUSES.includes(status)) return;
    const refusal = outcome === OVER_QUOTA.outcome ? undefined : outcome;
    add({ teamId, subjectId: id, at: clock().getTime(), refused: 1, refusal });
    schedule();
  };
}
