import { sql } from "drizzle-orm";
import { MIB } from "@/lib/base/limits";
import type { Queryable, Sql } from "@/lib/db/client";
import { runOnRaw } from "@/lib/db/run";
import { lockDerivedData } from "../lock";
import { rederiveEntries } from "./rederive";
import { refreshShipments } from "./store";

/** Deriving waits while a batch is rebuilt, so batches are small. */
const BATCH = { rows: 500, bytes: 8 * MIB };

export interface RebuildDeps {
  sql: Sql;
}

/** Returns the ids of the next batch of events after the id `after`. It has at least one, however large that is. */
async function nextEventIds(tx: Queryable, after: string): Promise<string[]> {
  const rows = await tx<{ id: string }[]>`
    select id from (
      select id, sum(size) over (order by id) - size as bytes_before
      from (select id, size from events where id > ${after} order by id limit ${BATCH.rows}) next
    ) summed
    where bytes_before < ${BATCH.bytes} order by id`;
  return rows.map(({ id }) => id);
}

/**
 * Replaces the shipment entries of the next batch of events, and deletes the entries in the same range of ids whose
 * event no longer exists. Returns the ids of the events in the batch.
 */
function rebuildEntries(deps: RebuildDeps, after: string): Promise<string[]> {
  return deps.sql.begin(async (tx) => {
    const run = runOnRaw(tx);
    // Lock before reading the events, so that the entries of an event that is being erased are not written again.
    await lockDerivedData(run);
    const ids = await nextEventIds(tx, after);
    const last = ids.at(-1);
    await rederiveEntries(tx, sql`event_id > ${after} and ${last ? sql`event_id <= ${last}` : sql`true`}`, ids);
    return ids;
  });
}

/** Recomputes the next batch of shipments, which deletes those that have no entries. Returns the ids in the batch. */
function refreshNextShipments(deps: RebuildDeps, after: string): Promise<string[]> {
  return deps.sql.begin(async (tx) => {
    const run = runOnRaw(tx);
    await lockDerivedData(run);
    const rows = await tx<
      { id: string }[]
    >`select id from shipments where id > ${after} order by id limit ${BATCH.rows}`;
    const ids = rows.map(({ id }) => id);
    await refreshShipments(run, new Set(ids));
    return ids;
  });
}

/**
 * Derives every shipment again from the stored events. It is safe to run while a hub is serving, and to run again if it
 * was interrupted.
 */
export async function rebuildShipments(deps: RebuildDeps): Promise<{ events: number; shipments: number }> {
  let events = 0;
  let eventIds = await rebuildEntries(deps, "");
  while (eventIds.length > 0) {
    events += eventIds.length;
    eventIds = await rebuildEntries(deps, eventIds.at(-1)!);
  }
  let shipmentIds = await refreshNextShipments(deps, "");
  while (shipmentIds.length > 0) shipmentIds = await refreshNextShipments(deps, shipmentIds.at(-1)!);
  const [{ count }] = await deps.sql<[{ count: number }]>`select count(*)::int from shipments`;
  return { events, shipments: count };
}
