import { sql } from "drizzle-orm";
import { jsonOf, textArray, type Run } from "@/lib/db/run";
import { ENTRY_COLUMNS } from "./store";

/** An order's entries are copied to the parcels of its latest labels. Without a bound, copies would grow as a square. */
const MAX_LABELS = 10;

export interface Link {
  orderId: string;
  parcelId: string;
  trackingNumber: string;
}

export async function readLinks(run: Run, orderIds: Set<string>): Promise<Link[]> {
  if (orderIds.size === 0) return [];
  return run<Link>(sql`
    select distinct given.id as "orderId", linked_id as "parcelId", detail ->> 'trackingNumber' as "trackingNumber"
    from unnest(${textArray(orderIds)}) as given (id)
    cross join lateral (
      select linked_id, detail from shipment_entries where shipment_id = given.id and lane = 'link'
      order by occurred_ms desc, rank desc, event_id desc limit ${sql.raw(String(MAX_LABELS))}
    ) link`);
}

function without(links: Link[], others: Link[]): Link[] {
  const keys = new Set(others.map(({ orderId, parcelId }) => orderId + parcelId));
  return links.filter(({ orderId, parcelId }) => !keys.has(orderId + parcelId));
}

const linkTable = (links: Link[]) =>
  sql`json_to_recordset(${jsonOf(links)}) as link ("orderId" text, "parcelId" text, "trackingNumber" text)`;

/** Gives newly linked parcels their order's entries, and takes them from those no longer linked. Answers who changed. */
export async function relink(run: Run, before: Link[], after: Link[]): Promise<string[]> {
  const [lost, gained] = [without(before, after), without(after, before)];
  // `offset 0` keeps each look-up by its index, whatever the planner believes about the table's size.
  if (lost.length > 0) {
    await run(sql`
      delete from shipment_entries where ctid = any(array(
        select copy.ctid from ${linkTable(lost)}
        cross join lateral (
          select ctid from shipment_entries where shipment_id = link."parcelId" and linked_id = link."orderId" offset 0
        ) copy))`);
  }
  if (gained.length > 0) {
    await run(sql`
      insert into shipment_entries (${ENTRY_COLUMNS})
      select link."parcelId", lane, occurred_ms, rank, event_id, team_id, link."trackingNumber", null, status,
        link."orderId", order_key, detail
      from ${linkTable(gained)}
      cross join lateral (select * from shipment_entries where shipment_id = link."orderId" and lane <> 'link' offset 0) entry
      on conflict do nothing`);
  }
  return [...lost, ...gained].flatMap(({ orderId, parcelId }) => [orderId, parcelId]);
}
