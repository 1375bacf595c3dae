import { sql } from "drizzle-orm";
import { runOn, textArray } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { lockDerivedData } from "@/lib/derive/lock";
import { eraseShipmentEntries } from "@/lib/derive/shipments/erase";

/**
 * Removes events with their deliveries, attempts, kept duplicates, search terms and shipment entries, and the whole
 * request of any that was split from a batch. Call it in a transaction.
 */
export async function eraseEvents(tx: TeamDb, eventIds: string[]): Promise<void> {
  if (eventIds.length === 0) return;
  const db = tx.unscoped;
  const ids = textArray(eventIds);
  // `is true` keeps the planner from choosing the index by team, which would read all the team's rows.
  const ofThisTeam = sql`(team_id = ${tx.teamId}) is true`;
  const deliveryIds = sql`array(select id from deliveries where event_id = any(${ids}) and ${ofThisTeam})`;
  await lockDerivedData(runOn(db), tx.teamId);
  await eraseShipmentEntries(tx, eventIds);
  await db.execute(sql`delete from delivery_queue where delivery_id = any(${deliveryIds})`);
  // Locking the deliveries waits for any attempt that is being recorded, so that the next statement deletes it too.
  await db.execute(sql`select count(*) from (select from deliveries where id = any(${deliveryIds}) for update) locked`);
  await db.execute(sql`
    with deleted_attempts as (
      delete from attempts where delivery_id = any(${deliveryIds})
    ), deleted_deliveries as (
      delete from deliveries where event_id = any(${ids}) and ${ofThisTeam}
    ), deleted_events as (
      delete from events where id = any(${ids}) and ${ofThisTeam} returning id, batch_id
    ), deleted_duplicates as (
      delete from duplicates where event_id = any(array(select id from deleted_events))
    ), deleted_batches as (
      delete from batches where id = any(array(select distinct batch_id from deleted_events))
    )
    delete from event_terms where event_id = any(array(select id from deleted_events))`);
}
