import { sql } from "drizzle-orm";
import { runOn, textArray } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { lockDerivedData } from "@/lib/derive/lock";
import { eraseShipmentEntries } from "@/lib/derive/shipments/erase";

/** Removes events with their deliveries, attempts, search terms and shipment entries. Call it in a transaction. */
export async function eraseEvents(tx: TeamDb, eventIds: string[]): Promise<void> {
  if (eventIds.length === 0) return;
  const db = tx.unscoped;
  const deliveryIds = sql`array(
    select id from deliveries where event_id = any(${textArray(eventIds)}) and team_id = ${tx.teamId})`;
  await lockDerivedData(runOn(db));
  await eraseShipmentEntries(tx, eventIds);
  await db.execute(sql`delete from delivery_queue where delivery_id = any(${deliveryIds})`);
  // Locking the deliveries waits for any attempt that is being recorded, so that the next statement deletes it too.
  await db.execute(sql`select from deliveries where id = any(${deliveryIds}) for update`);
  // An event is added to its team's stored bytes when its search terms are derived, so only events that had terms are
  // subtracted.
  await db.execute(sql`
    with deleted_attempts as (
      delete from attempts where delivery_id = any(${deliveryIds})
    ), deleted_deliveries as (
      delete from deliveries where id = any(${deliveryIds})
    ), deleted_events as (
      delete from events where id = any(${textArray(eventIds)}) and team_id = ${tx.teamId} returning id, stored_bytes
    ), deleted_terms as (
      delete from event_terms where event_id = any(array(select id from deleted_events)) returning event_id
    )
    update teams set stored_bytes = greatest(0, stored_bytes - (
      select coalesce(sum(stored_bytes), 0) from deleted_events where (id in (select event_id from deleted_terms)) is true))
    where id = ${tx.teamId}`);
}
