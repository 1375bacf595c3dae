import type { Queryable } from "@/lib/db/client";
import { runOnRaw } from "@/lib/db/run";
import { lockShipments } from "../lock";
import { readLinks, relink, type Link } from "./links";
import { entryRows, isEntry, shipmentRows, type EntryRow, type SourcedReport } from "./rows";
import { addShipments, insertEntries, refreshShipments } from "./store";

export type { SourcedReport };

/** The linked parcels' copies of the orders' entries. */
function copiesOf(rows: EntryRow[], links: Link[]): EntryRow[] {
  const byOrder = new Map<string, Link[]>();
  for (const link of links) byOrder.set(link.orderId, [...(byOrder.get(link.orderId) ?? []), link]);
  return rows.filter(isEntry).flatMap((row) =>
    (byOrder.get(row.shipmentId) ?? []).map(({ orderId, parcelId, trackingNumber }) => ({
      ...row,
      shipmentId: parcelId,
      reference: trackingNumber,
      connectionId: null,
      linkedId: orderId,
    })),
  );
}

const shipmentIds = (rows: EntryRow[]) => new Set(rows.map(({ shipmentId }) => shipmentId));

/** Call in a transaction. Any order, batching and repetition of the same reports leaves the same rows. */
export async function applyShipments(tx: Queryable, reports: SourcedReport[]): Promise<void> {
  if (reports.length === 0) return;
  const run = runOnRaw(tx);
  await lockShipments(run);

  const own = reports.flatMap(entryRows);
  const links = await readLinks(run, shipmentIds(own.filter(({ connectionId }) => connectionId !== null)));
  const rows = [...own, ...copiesOf(own, links)];
  await insertEntries(run, rows);

  const labelled = shipmentIds(own.filter((row) => !isEntry(row)));
  const before = links.filter(({ orderId }) => labelled.has(orderId));
  const relinked = await relink(run, before, await readLinks(run, labelled));

  // Most parcels are new, and then this batch is all there is to know about them.
  const linkedOrders = new Set([...labelled, ...links.map(({ orderId }) => orderId)]);
  const shown = rows.filter(isEntry).filter(({ shipmentId }) => !linkedOrders.has(shipmentId));
  const known = await addShipments(run, shipmentRows(shown));
  await refreshShipments(run, new Set([...known, ...relinked]));
}
