import { sql, type SQL } from "drizzle-orm";
import { runOn, textArray, type Run } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { readLinks, relink } from "./links";
import { refreshShipments } from "./store";

/**
 * Removes the entries that meet `condition`, and updates the links and shipments that were derived from them. The
 * caller must have called `lockDerivedData`. Returns the ids of the shipments that lost entries.
 */
export async function removeEntries(run: Run, condition: SQL): Promise<Set<string>> {
  const found = await run<{ id: string; labelled: boolean }>(sql`
    select shipment_id as id, bool_or(lane = 'link') as labelled from shipment_entries where ${condition} group by 1`);
  if (found.length === 0) return new Set();
  const orders = new Set(found.flatMap(({ id, labelled }) => (labelled ? id : [])));
  const before = await readLinks(run, orders);
  await run(sql`delete from shipment_entries where ${condition}`);
  const relinked = await relink(run, before, await readLinks(run, orders));
  const changed = new Set([...found.map(({ id }) => id), ...relinked]);
  await refreshShipments(run, changed);
  return changed;
}

/** Deletes the notes and the aliases of those of these shipments that have no entries left. */
export async function forgetShipments(run: Run, ids: Set<string>): Promise<void> {
  if (ids.size === 0) return;
  const emptied = (table: SQL) => sql`delete from ${table} owned where shipment_id = any(${textArray(ids)})
    and not exists (select from shipment_entries where shipment_id = owned.shipment_id offset 0)`;
  await run(sql`with aliases as (${emptied(sql`shipment_aliases`)}) ${emptied(sql`shipment_handlings`)}`);
}

/**
 * Removes the shipment entries of these events. A timeline keeps anything that another event also reported. Call it in
 * the transaction that erases the events, after `lockDerivedData`.
 */
export async function eraseShipmentEntries(tx: TeamDb, eventIds: string[]): Promise<void> {
  if (eventIds.length === 0) return;
  const run = runOn(tx.unscoped);
  const changed = await removeEntries(run, sql`event_id = any(${textArray(eventIds)}) and team_id = ${tx.teamId}`);
  await forgetShipments(run, changed);
}
