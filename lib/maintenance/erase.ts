import { sql } from "drizzle-orm";
import { textArray } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { DERIVE_LOCK } from "@/lib/derive/lock";
import { forgetShipmentEntries } from "@/lib/derive/shipments/erase";

/** Removes events with their deliveries, attempts, search terms and shipment entries. Call it in a transaction. */
export async function eraseEvents(tx: TeamDb, eventIds: string[]): Promise<void> {
  if (eventIds.length === 0) return;
  const db = tx.unscoped;
  const theirDeliveries = sql`array(
    select id from deliveries where event_id = any(${textArray(eventIds)}) and team_id = ${tx.teamId})`;
  await db.execute(sql`select pg_advisory_xact_lock(${DERIVE_LOCK}::bigint)`);
  await forgetShipmentEntries(tx, eventIds);
  await db.execute(sql`delete from delivery_queue where delivery_id = any(${theirDeliveries})`);
  // The lock waits for an attempt that is being recorded, so that the next statement sees it.
  await db.execute(sql`select from deliveries where id = any(${theirDeliveries}) for update`);
  // An event counts towards the quota from the moment that it has its terms.
  await db.execute(sql`
    with tried as (
      delete from attempts where delivery_id = any(${theirDeliveries})
    ), delivered as (
      delete from deliveries where id = any(${theirDeliveries})
    ), erased as (
      delete from events where id = any(${textArray(eventIds)}) and team_id = ${tx.teamId} returning id, stored_bytes
    ), unindexed as (
      delete from event_terms where event_id = any(array(select id from erased)) returning event_id
    )
    update teams set stored_bytes = greatest(0, stored_bytes - (
      select coalesce(sum(stored_bytes), 0) from erased where (id in (select event_id from unindexed)) is true))
    where id = ${tx.teamId}`);
}
