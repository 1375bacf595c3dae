import { sql } from "drizzle-orm";
import { jsonOf, textArray, type Run } from "@/lib/db/run";
import { ENTRY_COLUMNS } from "./store";

/**
 * An order's entries are copied only to the parcels of this many of its latest shipping labels. Without a limit, the
 * number of copies would grow quadratically.
 */
const MAX_LABELS = 10;

/** Connects an order to a parcel. It is made when a report about the order names a tracking number (a label). */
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

/**
 * Copies an order's entries to its newly linked parcels, and deletes the copies from parcels that are no longer linked.
 * Returns the ids of the orders and parcels that changed.
 */
export async function relink(run: Run, before: Link[], after: Link[]): Promise<string[]> {
  const removed = without(before, after);
  const added = without(after, before);
  // `offset 0` stops the planner from flattening the subquery, so each look-up uses its index whatever the statistics
  // say about the table's size.
  if (removed.length > 0) {
    await run(sql`
      delete from shipment_entries where ctid = any(array(
        select copy.ctid from ${linkTable(removed)}
        cross join lateral (
          select ctid from shipment_entries where shipment_id = link."parcelId" and linked_id = link."orderId" offset 0
        ) copy))`);
  }
  if (added.length > 0) {
    await run(sql`
      insert into shipment_entries (${ENTRY_COLUMNS})
      select link."parcelId", lane, occurred_ms, rank, event_id, team_id, link."trackingNumber", null, status,
        link."orderId", order_key, detail, history, version
      from ${linkTable(added)}
      cross join lateral (select * from shipment_entries where shipment_id = link."orderId" and lane <> 'link' offset 0) entry
      on conflict do nothing`);
  }
  return [...removed, ...added].flatMap(({ orderId, parcelId }) => [orderId, parcelId]);
}
