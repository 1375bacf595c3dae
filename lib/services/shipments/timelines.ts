import { getTableColumns, inArray, sql } from "drizzle-orm";
import { runOn, textArray } from "@/lib/db/run";
import { shipmentHandlings } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { lanesOf } from "@/lib/derive/shipments/store";
import type { Entry } from "@/lib/domain/shipment-timeline";
import type { TeamContext } from "../context";
import { toShipmentView, type ListedShipment, type ShipmentView } from "./view";

/** The shipments in one response share `shared` timeline entries. Each gets at least `least` and at most `most`. */
export const TIMELINE = { shared: 2000, least: 20, most: 500 };

/**
 * A payload's history repeats those of the payloads before it, so only the latest few of each connection are read: one
 * for this many entries that the shipment may have.
 */
const ENTRIES_PER_HISTORY = 20;

/** Returns the newest `limit` entries of each shipment, in the order of `ids`. */
async function readEntries(db: TeamDb, ids: string[], limit: number): Promise<Entry[][]> {
  const newestFirst = sql`order by occurred_ms desc, rank desc, event_id desc`;
  // The entries are indexed by `lane`, so the newest are read for each value and then merged.
  const found = await runOn(db.unscoped)<{ entries: Entry[] | null }>(sql`
    select (
      select json_agg(json_build_object(
        'status', status, 'occurredMs', occurred_ms, 'eventId', event_id, 'detail', detail,
        'history', case when recency <= ${Math.ceil(limit / ENTRIES_PER_HISTORY)} then history end
      ) ${newestFirst})
      from (
        select *, row_number() over (partition by detail ->> 'connectionId', history is null ${newestFirst}) as recency
        from (
          select entry.* from ${lanesOf(sql`given.id`)} lanes
          cross join lateral (
            select * from shipment_entries where shipment_id = given.id and lane = lanes.name ${newestFirst} limit ${limit}
          ) entry
          ${newestFirst} limit ${limit}
        ) latest
      ) entry
      where team_id = ${db.teamId}
    ) as entries
    from unnest(${textArray(ids)}) with ordinality as given (id, position)
    order by position`);
  return found.map(({ entries }) => entries ?? []);
}

/** Adds to each shipment its latest timeline entries, and returns them as the API shows them. */
export async function withTimelines({ db, hub }: TeamContext, rows: ListedShipment[]): Promise<ShipmentView[]> {
  if (rows.length === 0) return [];
  const ids = rows.map(({ id }) => id);
  const limit = Math.min(Math.max(Math.floor(TIMELINE.shared / rows.length), TIMELINE.least), TIMELINE.most);
  const [entries, handlings] = await Promise.all([
    // One extra entry shows that the timeline is truncated.
    readEntries(db, ids, limit + 1),
    db.select(getTableColumns(shipmentHandlings), shipmentHandlings, inArray(shipmentHandlings.shipmentId, ids)),
  ]);
  return rows.map((row, index) => {
    const handling = handlings.find(({ shipmentId }) => shipmentId === row.id);
    return toShipmentView(row, { entries: entries[index] ?? [], limit, handling, now: hub.clock() });
  });
}
