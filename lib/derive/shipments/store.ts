import { sql, type SQL } from "drizzle-orm";
import { jsonOf, textArray, type Run } from "@/lib/db/run";
import { shipmentRows, type StatusEntry, type EntryRow, type ShipmentRow } from "./rows";

export const ENTRY_COLUMNS = sql`shipment_id, lane, occurred_ms, rank, event_id, team_id, reference, connection_id,
  status, linked_id, order_key, detail, history, version`;

/** A shipment's row is computed from the first entry of each category, and this many of its latest. */
const LATEST_PER_LANE = 20;

export async function insertEntries(run: Run, rows: EntryRow[]): Promise<void> {
  await run(sql`
    insert into shipment_entries (${ENTRY_COLUMNS})
    select * from json_to_recordset(${jsonOf(rows)}) as given (
      "shipmentId" text, lane text, "occurredMs" bigint, rank smallint, "eventId" text, "teamId" text, reference text,
      "connectionId" text, status text, "linkedId" text, "orderKey" text, detail json, history json, version smallint)
    on conflict do nothing`);
}

/** An exception counts as handled until an entry reports one later than the one that was handled. */
const insertShipments = (rows: ShipmentRow[]) => sql`
  insert into shipments (id, team_id, reference, connection_id, status, latest_ms, carrier, terms, search_text, handled)
  select id, "teamId", reference, "connectionId", status, "latestMs", carrier, terms, "searchText",
    status = 'exception' and coalesce(
      (select until_ms >= "statusMs" from shipment_handlings where shipment_id = given.id), false)
  from json_to_recordset(${jsonOf(rows)}) as given (
    id text, "teamId" text, reference text, "connectionId" text, status text, "latestMs" bigint, carrier text,
    terms bigint[], "searchText" text, "statusMs" bigint)`;

/** Inserts the shipments that are new. Returns the ids of those that already existed, which are left unchanged. */
export async function addShipments(run: Run, rows: ShipmentRow[]): Promise<string[]> {
  const added = await run<{ id: string }>(sql`${insertShipments(rows)} on conflict do nothing returning id`);
  const addedIds = new Set(added.map(({ id }) => id));
  return rows.flatMap(({ id }) => (addedIds.has(id) ? [] : id));
}

/** A subquery of the categories that a shipment has entries in, as `name`. Each costs one index look-up. */
export const lanesOf = (shipmentId: SQL): SQL => sql`(
  with recursive found (name) as (
    (select lane from shipment_entries where shipment_id = ${shipmentId} order by lane limit 1)
    union all
    select (select lane from shipment_entries where shipment_id = ${shipmentId} and lane > found.name order by lane limit 1)
    from found where found.name is not null
  )
  select name from found where name <> 'link')`;

/**
 * Reads a bounded number of entries from each category (see `laneOf`), so that the cost does not grow with a shipment's
 * timeline. An order that is linked to a parcel returns no entries, because its parcels are listed in its place.
 */
function readStatusEntries(run: Run, ids: Set<string>): Promise<StatusEntry[]> {
  const inLane = sql`select * from shipment_entries where shipment_id = given.id and lane = lanes.name`;
  return run<StatusEntry>(sql`
    select distinct on (given.id, entry.lane, entry.occurred_ms, entry.rank, entry.event_id)
      given.id as "shipmentId", entry.status, entry.occurred_ms::float8 as "occurredMs", entry.team_id as "teamId",
      entry.reference, entry.connection_id as "connectionId", entry.detail
    from unnest(${textArray(ids)}) as given (id)
    left join lateral (
      select lane from shipment_entries where shipment_id = given.id and lane = 'link' limit 1
    ) link on true
    cross join lateral ${lanesOf(sql`given.id`)} lanes
    cross join lateral (
      (${inLane} order by occurred_ms, rank, event_id limit 1)
      union all
      (${inLane} order by occurred_ms desc, rank desc, event_id desc limit ${sql.raw(String(LATEST_PER_LANE))})
    ) entry
    where link.lane is null`);
}

const CHANGING_COLUMNS = ["reference", "status", "latest_ms", "carrier", "terms", "search_text", "handled"];
const changingColumns = (prefix = "") => sql.raw(CHANGING_COLUMNS.map((column) => prefix + column).join(", "));

/** Recomputes these shipments' rows from their entries. Deletes those that have no entries, and linked orders. */
export async function refreshShipments(run: Run, ids: Set<string>): Promise<void> {
  if (ids.size === 0) return;
  const rows = shipmentRows(await readStatusEntries(run, ids));
  const toDelete = new Set(ids);
  for (const { id } of rows) toDelete.delete(id);
  await run(sql`
    with deleted as (delete from shipments where id = any(${textArray(toDelete)}))
    ${insertShipments(rows)}
    on conflict (id) do update set (${changingColumns()}) = (${changingColumns("excluded.")})
    where (${changingColumns("shipments.")}) is distinct from (${changingColumns("excluded.")})`);
}
