import { sql } from "drizzle-orm";
import { runOn, textArray } from "@/lib/db/run";
import type { ShipmentRow } from "@/lib/derive/shipments/rows";
import { LANES, type Entry } from "@/lib/domain/shipment-timeline";
import type { TeamContext } from "../context";
import { shipmentOf, type ShipmentView } from "./view";

/** The shipments of one answer share this many entries, within the least and the most for each. */
export const TIMELINE = { shared: 2000, least: 20, most: 500 };

export async function withTimelines({ db, hub }: TeamContext, rows: ShipmentRow[]): Promise<ShipmentView[]> {
  if (rows.length === 0) return [];
  const each = Math.min(Math.max(Math.floor(TIMELINE.shared / rows.length), TIMELINE.least), TIMELINE.most);
  const latest = sql`order by occurred_ms desc, rank desc, event_id desc limit ${each + 1}`;
  const found = await runOn(db.unscoped)<{ entries: Entry[] | null }>(sql`
    select (
      select json_agg(json_build_object(
        'lane', lane, 'status', status, 'occurredMs', occurred_ms, 'eventId', event_id, 'detail', detail
      ) order by occurred_ms desc, rank desc, event_id desc)
      from (
        select entry.* from unnest(${textArray(LANES)}) as lanes (name)
        cross join lateral (select * from shipment_entries where shipment_id = given.id and lane = lanes.name ${latest}) entry
        ${latest}
      ) entry
      where team_id = ${db.teamId}
    ) as entries
    from unnest(${textArray(rows.map(({ id }) => id))}) with ordinality as given (id, position)
    order by position`);
  return rows.map((row, index) => {
    const entries = found[index]?.entries ?? [];
    return shipmentOf(row, entries.slice(0, each), entries.length > each, hub.clock());
  });
}
