import { setImmediate as nextTurn } from "node:timers/promises";
import type postgres from "postgres";
import { MIB } from "@/lib/base/limits";
import type { Log } from "@/lib/base/log";
import { isDatabaseUnavailable, type Queryable, type Sql } from "@/lib/db/client";
import { runOnRaw } from "@/lib/db/run";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import type { EventCache } from "@/lib/events/cache";
import { termsOf } from "@/lib/events/search-terms";
import { toEventView } from "@/lib/events/stored-event";
import { recordActivity, type EventToDerive } from "./activity";
import { lockDerivedData } from "./lock";
import { addToRollups } from "./rollups";
import { applyShipments, type SourcedReport } from "./shipments/apply";

export const DERIVE_EVERY_MS = 250;

const BATCH = { rows: 2000, events: 1000, bytes: 8 * MIB };

/** Parsing payloads yields to the event loop this often, so that it does not delay responses to vendors. */
const YIELD_EVERY_MS = 2;

export interface DeriveDeps {
  sql: Sql;
  log: Log;
  eventCache: EventCache;
}

/**
 * Removes the oldest rows from `derive_queue` and returns their contents. A row is taken if the rows before it are
 * within the batch's limits, so the first is always taken, however large it is.
 */
async function takeBatch(tx: Queryable) {
  const rows = await tx<{ ids: string; counts: TrafficCount[]; bytes: number }[]>`
    delete from derive_queue where id = any(array(
      select id from (
        select id, sum(cardinality(event_ids)) over so_far - cardinality(event_ids) as events, sum(bytes) over so_far - bytes as bytes
        from (select id, event_ids, bytes from derive_queue order by id limit ${BATCH.rows}) oldest
        window so_far as (order by id)
      ) totals_before where events < ${BATCH.events} and bytes < ${BATCH.bytes}))
    returning array_to_string(event_ids, ' ') as ids, tallies as counts, bytes`;
  const ids = rows.flatMap((row) => (row.ids ? row.ids.split(" ") : []));
  const bytes = rows.reduce((sum, row) => sum + row.bytes, 0);
  const more = rows.length >= BATCH.rows || ids.length >= BATCH.events || bytes >= BATCH.bytes;
  return { ids, counts: rows.flatMap((row) => row.counts), more };
}

/** Loads the events with these ids. An event that was erased in the meantime is left out. */
async function loadEvents(eventCache: EventCache, tx: Queryable, ids: string[]): Promise<EventToDerive[]> {
  const rows = await tx`
    select id, secret_id, stored_bytes from events where id = any(string_to_array(${ids.join(" ")}, ' '))`.values();
  const stored = await eventCache.loadMany(
    tx,
    rows.map(([id]) => id),
  );
  return rows.flatMap(([, secretId, storedBytes], index) =>
    stored[index] ? { event: stored[index], secretId, storedBytes } : [],
  );
}

async function readPayloads(events: EventToDerive[]) {
  const indexed: { id: string; terms: string; capped: boolean }[] = [];
  const reports: SourcedReport[][] = [];
  let yieldAt = performance.now() + YIELD_EVERY_MS;
  for (const { event } of events) {
    const { id, teamId, connectionId, provider, kind } = event;
    const view = toEventView(event);
    const { terms, capped } = termsOf(teamId, view.payload);
    indexed.push({ id, terms: `{${terms.join()}}`, capped });
    if (kind === "webhook" && connectionId) {
      reports.push(view.shipments().map((report) => ({ teamId, connectionId, eventId: id, provider, report })));
    }
    if (performance.now() < yieldAt) continue;
    await nextTurn();
    yieldAt = performance.now() + YIELD_EVERY_MS;
  }
  return { indexed, reports: reports.filter(({ length }) => length > 0) };
}

/**
 * Stores the events' shipment reports. If that fails, it bisects the batch to find the event that causes it, and logs
 * and skips only that one.
 */
async function applyOrSkip(log: Log, tx: postgres.TransactionSql, byEvent: SourcedReport[][]): Promise<void> {
  try {
    await tx.savepoint((inner) => applyShipments(inner, byEvent.flat()));
  } catch (error) {
    if (isDatabaseUnavailable(error)) throw error;
    if (byEvent.length === 1) {
      return log.error({ err: error, eventId: byEvent[0]![0]!.eventId }, "an event's shipments could not be stored");
    }
    const half = Math.floor(byEvent.length / 2);
    await applyOrSkip(log, tx, byEvent.slice(0, half));
    await applyOrSkip(log, tx, byEvent.slice(half));
  }
}

/**
 * Derives search terms, shipments and traffic roll-ups from one batch of `derive_queue`. This runs in the background,
 * so that receiving does not wait for it. Returns true if more work is waiting.
 *
 * The commit does not wait for the disk, because a crash that loses it also puts the work back in the queue.
 */
export async function deriveStep(deps: DeriveDeps): Promise<boolean> {
  if ((await deps.sql`select from derive_queue limit 1`).length === 0) return false;
  return deps.sql.begin(async (tx) => {
    await lockDerivedData(runOnRaw(tx));
    await tx`set local synchronous_commit = off`;
    const { ids, counts, more } = await takeBatch(tx);
    const events = ids.length > 0 ? await loadEvents(deps.eventCache, tx, ids) : [];
    const { indexed, reports } = await readPayloads(events);
    if (indexed.length > 0) {
      await tx`
        insert into event_terms (event_id, terms, capped)
        select id, terms::bigint[], capped
        from json_to_recordset(${JSON.stringify(indexed)}::text::json) as (id text, terms text, capped boolean)
        on conflict do nothing`;
    }
    if (reports.length > 0) await applyOrSkip(deps.log, tx, reports);
    for (const { event } of events) {
      const { teamId, connectionId, receivedAt } = event;
      if (connectionId) counts.push({ teamId, subjectId: connectionId, at: receivedAt.getTime(), received: 1 });
    }
    await addToRollups(tx, counts);
    await recordActivity(tx, events, counts);
    return more;
  });
}
