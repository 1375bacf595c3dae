import { setImmediate as nextTurn } from "node:timers/promises";
import type postgres from "postgres";
import { MIB } from "@/lib/base/limits";
import { isDatabaseUnavailable, type Queryable } from "@/lib/db/client";
import type { Core } from "@/lib/db/core";
import type { Sender } from "@/lib/delivery/sender";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import { termsOf } from "@/lib/events/search-terms";
import { toEventView } from "@/lib/events/stored-event";
import { noteActivity, type Arrived } from "./activity";
import { DERIVE_LOCK } from "./lock";
import { addToRollups } from "./rollups";
import { applyShipments, type SourcedReport } from "./shipments/apply";

export const DERIVE_EVERY_MS = 250;

const STEP = { rows: 2000, events: 1000, bytes: 8 * MIB };

/** Reading payloads gives way this often, so that it does not hold up the answers to vendors. */
const SLICE_MS = 2;

type Deriving = Core & Pick<Sender, "eventCache">;

async function takeWork(tx: Queryable) {
  const rows = await tx<{ ids: string; tallies: TrafficCount[]; bytes: number }[]>`
    delete from derive_queue where id = any(array(
      select id from (
        select id, sum(cardinality(event_ids)) over so_far - cardinality(event_ids) as events, sum(bytes) over so_far - bytes as bytes
        from (select id, event_ids, bytes from derive_queue order by id limit ${STEP.rows}) first
        window so_far as (order by id)
      ) before where events < ${STEP.events} and bytes < ${STEP.bytes}))
    returning array_to_string(event_ids, ' ') as ids, tallies, bytes`;
  const ids = rows.flatMap((row) => (row.ids ? row.ids.split(" ") : []));
  const bytes = rows.reduce((sum, row) => sum + row.bytes, 0);
  const more = rows.length >= STEP.rows || ids.length >= STEP.events || bytes >= STEP.bytes;
  return { ids, tallies: rows.flatMap((row) => row.tallies), more };
}

/** Less those that have been erased. */
async function loadEvents({ eventCache }: Deriving, tx: Queryable, ids: string[]): Promise<Arrived[]> {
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

async function readPayloads(events: Arrived[]) {
  const indexed: { id: string; terms: string; capped: boolean }[] = [];
  const reports: SourcedReport[][] = [];
  let sliceEnd = performance.now() + SLICE_MS;
  for (const { event } of events) {
    const { id, teamId, connectionId, provider, kind } = event;
    const view = toEventView(event);
    const { terms, capped } = termsOf(teamId, view.payload);
    indexed.push({ id, terms: `{${terms.join()}}`, capped });
    if (kind === "webhook" && connectionId) {
      reports.push(view.shipments().map((report) => ({ teamId, connectionId, eventId: id, provider, report })));
    }
    if (performance.now() < sliceEnd) continue;
    await nextTurn();
    sliceEnd = performance.now() + SLICE_MS;
  }
  return { indexed, reports: reports.filter(({ length }) => length > 0) };
}

/** An event whose reports cannot be stored is found by halving, and costs no other its shipments. */
async function applyOrSkip(core: Core, tx: postgres.TransactionSql, byEvent: SourcedReport[][]): Promise<void> {
  try {
    await tx.savepoint((inner) => applyShipments(inner, byEvent.flat()));
  } catch (error) {
    if (isDatabaseUnavailable(error)) throw error;
    if (byEvent.length === 1) {
      return core.log.error(
        { err: error, eventId: byEvent[0]![0]!.eventId },
        "an event's shipments could not be stored",
      );
    }
    await applyOrSkip(core, tx, byEvent.slice(0, byEvent.length >> 1));
    await applyOrSkip(core, tx, byEvent.slice(byEvent.length >> 1));
  }
}

/**
 * Makes search terms, shipments and roll-ups of the oldest work in the queue, off the receiving path. True when more
 * is waiting. The commit does not wait for the disk, since a crash that loses it puts the work back as well.
 */
export async function deriveStep(core: Deriving): Promise<boolean> {
  if ((await core.sql`select from derive_queue limit 1`).length === 0) return false;
  return core.sql.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(${DERIVE_LOCK}::bigint), set_config('synchronous_commit', 'off', true)`;
    const { ids, tallies, more } = await takeWork(tx);
    const events = ids.length > 0 ? await loadEvents(core, tx, ids) : [];
    const { indexed, reports } = await readPayloads(events);
    if (indexed.length > 0) {
      await tx`
        insert into event_terms (event_id, terms, capped)
        select id, terms::bigint[], capped
        from json_to_recordset(${JSON.stringify(indexed)}::text::json) as (id text, terms text, capped boolean)
        on conflict do nothing`;
    }
    if (reports.length > 0) await applyOrSkip(core, tx, reports);
    for (const { event } of events) {
      const { teamId, connectionId, receivedAt } = event;
      if (connectionId) tallies.push({ teamId, subjectId: connectionId, at: receivedAt.getTime(), received: 1 });
    }
    await addToRollups(tx, tallies);
    await noteActivity(tx, events, tallies);
    return more;
  });
}
