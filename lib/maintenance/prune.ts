import { gt, lt, sql, type SQL } from "drizzle-orm";
import { textArray } from "@/lib/db/run";
import { events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { eraseEvents } from "./erase";

/** How many events one step examines, and so the most that it erases. */
export const PRUNE_STEP = 500;

/** How many of a team's very oldest events each step looks at, to notice that a backlog has begun to drain. */
const HEAD_EVENTS = 20;

/** A scan that has reached its end starts again after this many times as long as it took. */
const REST_FACTOR = 10;

/** A condition on `events`: no delivery of the event is queued, apart from those that meet `except`. */
export const noQueuedDelivery = (except: SQL = sql`false`): SQL => sql`not exists (
  select from deliveries d join delivery_queue q on q.delivery_id = d.id
  where d.event_id = events.id and not (${except}) offset 0)`;

/**
 * The progress of a search for a team's oldest events that may be pruned. Without it, every step would read the same
 * backlog of old events that may not be.
 */
export interface Scan {
  /** No event up to this id could be pruned when it was examined. */
  cursor: string;
  spentMs: number;
  /** When to start again, as a value of `performance.now()`. It is set once the scan has reached its end. */
  restartAt?: number;
}

export const newScan = (): Scan => ({ cursor: "", spentMs: 0 });

function examine(db: TeamDb, prunable: SQL, after: string, before: string | undefined, limit: number) {
  const range = [gt(events.id, after), before === undefined ? undefined : lt(events.id, before)];
  return db
    .select({ id: events.id, prunable: sql<boolean>`${prunable}` }, events, ...range)
    .orderBy(events.id)
    .limit(limit);
}

/**
 * Examines the next batch of a team's events, up to the id `before`. Returns the ids of those that meet `prunable`,
 * oldest first, and whether there are more events to examine.
 */
export async function nextPrunable(db: TeamDb, scan: Scan, prunable: SQL, before?: string) {
  const startedAt = performance.now();
  if (scan.cursor !== "") {
    const rested = startedAt > (scan.restartAt ?? Infinity);
    if (rested || (await examine(db, prunable, "", before, HEAD_EVENTS)).some((event) => event.prunable))
      Object.assign(scan, newScan(), { restartAt: undefined });
  }
  const batch = await examine(db, prunable, scan.cursor, before, PRUNE_STEP);
  const ids = batch.flatMap((event) => (event.prunable ? event.id : []));
  const more = batch.length === PRUNE_STEP;
  if (more) {
    // The cursor stops before the first event that was found, because the caller may not erase them all.
    scan.cursor = batch.findLast(({ id }) => ids.length === 0 || id < ids[0]!)?.id ?? scan.cursor;
    if (ids.length === 0) scan.spentMs += performance.now() - startedAt;
  } else if (scan.cursor !== "") scan.restartAt ??= performance.now() + REST_FACTOR * scan.spentMs;
  return { ids, more };
}

/**
 * Erases those of these events that still meet `prunable` and are not in use, and returns how many. Call it in a
 * transaction. Any code that queues a delivery for an old event locks the event first. So checking again, once we hold
 * the lock, cannot miss a new delivery.
 */
export async function eraseIfPrunable(tx: TeamDb, ids: string[], prunable: SQL): Promise<number> {
  const among = (some: string[]) => sql`id = any(${textArray(some)})`;
  const idsOf = (rows: { id: string }[]) => rows.map(({ id }) => id);
  const locked = await tx.unscoped.execute<{ id: string }>(
    sql`select id from events where ${among(ids)} for update skip locked`,
  );
  const still = await tx.unscoped.execute<{ id: string }>(
    sql`select id from events where ${among(idsOf(locked))} and ${prunable}`,
  );
  await eraseEvents(tx, idsOf(still));
  return still.length;
}
