import { sql, type SQL } from "drizzle-orm";
import { runOn, textArray, type Run } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { readLinks, relink } from "./links";
import { refreshShipments } from "./store";

/**
 * Removes the entries that meet `condition`, and updates the links and shipments that were derived from them. The
 * caller must have called `lockDerivedData`.
 */
export async function removeEntries(run: Run, condition: SQL): Promise<void> {
  const found = await run<{ id: string; labelled: boolean }>(sql`
    select shipment_id as id, bool_or(lane = 'link') as labelled from shipment_entries where ${condition} group by 1`);
  if (found.length === 0) return;
  const orders = new Set(found.flatMap(({ id, labelled }) => (labelled ? id : [])));
  const before = await readLinks(run, orders);
  await run(sql`delete from shipment_entries where ${condition}`);
  const relinked = await relink(run, before, await readLinks(run, orders));
  await refreshShipments(run, new Set([...found.map(({ id }) => id), ...relinked]));
}

/**
 * Removes the shipment entries of these events. A timeline keeps anything that another event also reported. Call it in
 * the transaction that erases the events, after `lockDerivedData`.
 */
export async function eraseShipmentEntries(tx: TeamDb, eventIds: string[]): Promise<void> {
  if (eventIds.length === 0) return;
  await removeEntries(runOn(tx.unscoped), sql`event_id = any(${textArray(eventIds)}) and team_id = ${tx.teamId}`);
}
