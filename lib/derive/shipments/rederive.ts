import { sql, type SQL } from "drizzle-orm";
import type { Queryable } from "@/lib/db/client";
import { jsonOf, runOnRaw, type Run } from "@/lib/db/run";
import { loadStoredEvents, toEventView } from "@/lib/events/stored-event";
import { applyShipments, type SourcedReport } from "./apply";
import { forgetShipments, removeEntries } from "./erase";
import { ENTRY_VERSION, shipmentId, sourcedReports, type EntryRow } from "./rows";

async function readReports(run: Run, eventIds: string[]): Promise<SourcedReport[]> {
  const events = await loadStoredEvents(run, eventIds);
  return [...events.values()].flatMap((event) => sourcedReports(toEventView(event)));
}

/**
 * Finds the shipments of these entries whose id is not the one that today's rules give. Each old id becomes an alias of
 * the new one, and passes on its note.
 */
async function keepOldIds(run: Run, condition: SQL): Promise<void> {
  const old = await run<Pick<EntryRow, "teamId" | "connectionId" | "reference"> & { id: string }>(sql`
    select distinct shipment_id as id, team_id as "teamId", connection_id as "connectionId", reference
    from shipment_entries where ${condition} and version + 0 < ${ENTRY_VERSION}`);
  const moved = old
    .map(({ id, teamId, connectionId, reference }) => ({ id, teamId, to: shipmentId(teamId, connectionId, reference) }))
    .filter(({ id, to }) => id !== to);
  if (moved.length === 0) return;
  await run(sql`
    with moved as (
      select * from json_to_recordset(${jsonOf(moved)}) as given (id text, "teamId" text, "to" text)
    ), aliases as (
      insert into shipment_aliases (id, team_id, shipment_id) select * from moved on conflict do nothing
    )
    insert into shipment_handlings (shipment_id, team_id, until_ms, note, actor_name, created_at)
    select "to", team_id, until_ms, note, actor_name, created_at
    from moved join shipment_handlings on shipment_id = moved.id
    on conflict do nothing`);
}

/**
 * Removes the entries that meet `condition`, and derives those of `eventIds` from the stored events in their place.
 * Call it in a transaction that has called `lockDerivedData`.
 */
export async function rederiveEntries(tx: Queryable, condition: SQL, eventIds: string[]): Promise<void> {
  const run = runOnRaw(tx);
  await keepOldIds(run, condition);
  const changed = await removeEntries(run, condition);
  await applyShipments(tx, await readReports(run, eventIds));
  await forgetShipments(run, changed);
}
