import { sql } from "drizzle-orm";
import { runOn, textArray } from "@/lib/db/run";
import type { ShipmentRow } from "@/lib/derive/shipments/rows";
import { LANES, type Entry } from "@/lib/domain/shipment-timeline";
import type { TeamContext } from "../context";
import { toShipmentView, type ShipmentView } from "./view";

/** The shipments in one response share `shared` timeline entries. Each gets at least `least` and at most `most`. */
export const TIMELINE = { shared: 2000, least: 20, most: 500 };

/** Adds to each shipment its latest timeline entries, and returns them as the API shows them. */
export async function withTimelines({ db, hub }: TeamContext, rows: ShipmentRow[]): Promise<ShipmentView[]> {
  if (rows.length === 0) return [];
  const perShipment = Math.min(Math.max(Math.floor(TIMELINE.shared / rows.length), TIMELINE.least), TIMELINE.most);
  const latest = sql`order by occurred_ms desc, rank desc, event_id desc limit ${perShipment + 1}`;
  // Returns one row per shipment, in the given order, with its newest entries as JSON. The entries are indexed by
  // `lane`, so the newest are read for each value and then merged. One extra entry shows that the timeline is
  // truncated.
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
    return toShipmentView(row, entries.slice(0, perShipment), entries.length > perShipment, hub.clock());
  });
}
