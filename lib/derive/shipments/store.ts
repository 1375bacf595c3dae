import { sql } from "drizzle-orm";
import { jsonOf, textArray, type Run } from "@/lib/db/run";
import { LANES, FINAL_STATUSES } from "@/lib/domain/shipment-timeline";
import { shipmentRows, type StatusEntry, type EntryRow, type ShipmentRow } from "./rows";

export const ENTRY_COLUMNS = sql`shipment_id, lane, occurred_ms, rank, event_id, team_id, reference, connection_id,
  status, linked_id, order_key, detail`;

export async function insertEntries(run: Run, rows: EntryRow[]): Promise<void> {
  await run(sql`
    insert into shipment_entries (${ENTRY_COLUMNS})
    select * from json_to_recordset(${jsonOf(rows)}) as given (
      "shipmentId" text, lane text, "occurredMs" bigint, rank smallint, "eventId" text, "teamId" text, reference text,
      "connectionId" text, status text, "linkedId" text, "orderKey" text, detail json)
    on conflict do nothing`);
}

const insertShipments = (rows: ShipmentRow[]) => sql`
  insert into shipments (id, team_id, reference, connection_id, status, latest_ms)
  select * from json_to_recordset(${jsonOf(rows)}) as given (
    id text, "teamId" text, reference text, "connectionId" text, status text, "latestMs" bigint)`;

/** Inserts the shipments that are new. Returns the ids of those that already existed, which are left unchanged. */
export async function addShipments(run: Run, rows: ShipmentRow[]): Promise<string[]> {
  const added = await run<{ id: string }>(sql`${insertShipments(rows)} on conflict do nothing returning id`);
  const addedIds = new Set(added.map(({ id }) => id));
  return rows.flatMap(({ id }) => (addedIds.has(id) ? [] : id));
}

/**
 * Reads only the entries that determine each shipment's status, so that the cost does not grow with its timeline.
 * Entries are grouped by their `lane` column (see lib/domain/shipment-timeline.ts). The query takes the last entry of
 * each group. For each final status, such as delivered, it also takes the first entry after the last one that has the
 * vendor's own timestamp. An order that is linked to a parcel returns no entries, because its parcels are listed in its
 * place.
 */
function readStatusEntries(run: Run, ids: Set<string>): Promise<StatusEntry[]> {
  return run<StatusEntry>(sql`
    select given.id as "shipmentId", entry.lane, entry.status, entry.occurred_ms::float8 as "occurredMs",
      entry.team_id as "teamId", entry.reference, entry.connection_id as "connectionId"
    from unnest(${textArray(ids)}) as given (id)
    left join lateral (
      select lane from shipment_entries where shipment_id = given.id and lane = 'link' limit 1
    ) link on true
    cross join lateral (
      with last as (
        select entry.* from unnest(${textArray(LANES)}) as lanes (name)
        cross join lateral (
          select * from shipment_entries where shipment_id = given.id and lane = lanes.name
          order by occurred_ms desc, rank desc limit 1
        ) entry
      )
      select * from last
      union all
      select entry.* from last settled
      left join last vendor on vendor.lane = 'vendor'
      cross join lateral (
        select * from shipment_entries
        where shipment_id = given.id and lane = settled.lane
          and (occurred_ms, rank) > (coalesce(vendor.occurred_ms, ${sql.raw(String(Number.MIN_SAFE_INTEGER))}), coalesce(vendor.rank, 0::smallint))
        order by occurred_ms, rank limit 1
      ) entry
      where settled.lane = any(${textArray(FINAL_STATUSES)})
    ) entry
    where link.lane is null`);
}

/** Recomputes these shipments' rows from their entries. Deletes those that have no entries, and linked orders. */
export async function refreshShipments(run: Run, ids: Set<string>): Promise<void> {
  if (ids.size === 0) return;
  const rows = shipmentRows(await readStatusEntries(run, ids));
  const toDelete = new Set(ids);
  for (const { id } of rows) toDelete.delete(id);
  await run(sql`
    with deleted as (delete from shipments where id = any(${textArray(toDelete)}))
    ${insertShipments(rows)}
    on conflict (id) do update set status = excluded.status, latest_ms = excluded.latest_ms
    where (shipments.status, shipments.latest_ms) <> (excluded.status, excluded.latest_ms)`);
}
