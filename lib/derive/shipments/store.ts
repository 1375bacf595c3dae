import { sql } from "drizzle-orm";
import { jsonOf, textArray, type Run } from "@/lib/db/run";
import { LANES, SETTLED } from "@/lib/domain/shipment-timeline";
import { shipmentRows, type Decider, type EntryRow, type ShipmentRow } from "./rows";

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

/** Answers the ids of those that were there already, and were left as they were. */
export async function addShipments(run: Run, rows: ShipmentRow[]): Promise<string[]> {
  const added = await run<{ id: string }>(sql`${insertShipments(rows)} on conflict do nothing returning id`);
  const fresh = new Set(added.map(({ id }) => id));
  return rows.flatMap(({ id }) => (fresh.has(id) ? [] : id));
}

/** The few entries of each shipment that decide its row, as `LANES` describes. None for a linked order. */
function readDeciders(run: Run, ids: Set<string>): Promise<Decider[]> {
  return run<Decider>(sql`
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
      where settled.lane = any(${textArray(SETTLED)})
    ) entry
    where link.lane is null`);
}

/** Makes these shipments' rows agree with their entries, and removes those that have none to show. */
export async function refreshShipments(run: Run, ids: Set<string>): Promise<void> {
  if (ids.size === 0) return;
  const rows = shipmentRows(await readDeciders(run, ids));
  const gone = new Set(ids);
  for (const { id } of rows) gone.delete(id);
  await run(sql`
    with gone as (delete from shipments where id = any(${textArray(gone)}))
    ${insertShipments(rows)}
    on conflict (id) do update set status = excluded.status, latest_ms = excluded.latest_ms
    where (shipments.status, shipments.latest_ms) <> (excluded.status, excluded.latest_ms)`);
}
