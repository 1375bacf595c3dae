import { groupBy } from "@/lib/base/group-by";
import type { Queryable } from "@/lib/db/client";
import { runOnRaw } from "@/lib/db/run";
import { readLinks, relink, type Link } from "./links";
import { entryRows, isEntry, shipmentRows, type EntryRow, type SourcedReport } from "./rows";
import { addShipments, insertEntries, refreshShipments } from "./store";

export type { SourcedReport };

/** Copies each entry of an order to the parcels that the order is linked to. */
function copiesOf(rows: EntryRow[], links: Link[]): EntryRow[] {
  const byOrder = groupBy(links, ({ orderId }) => orderId);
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

/**
 * Stores shipment reports as timeline entries, and updates the shipments that they belong to. It is idempotent: the
 * same reports leave the same rows in any order and any batches, however often they are applied. Call it in a
 * transaction that has called `lockDerivedData`.
 */
export async function applyShipments(tx: Queryable, reports: SourcedReport[]): Promise<void> {
  const reported = reports.filter(({ report }) => !report.testMode).flatMap(entryRows);
  if (reported.length === 0) return;
  const run = runOnRaw(tx);

  const links = await readLinks(run, shipmentIds(reported.filter(({ connectionId }) => connectionId !== null)));
  const rows = [...reported, ...copiesOf(reported, links)];
  await insertEntries(run, rows);

  const labelled = shipmentIds(reported.filter((row) => !isEntry(row)));
  const before = links.filter(({ orderId }) => labelled.has(orderId));
  const relinked = await relink(run, before, await readLinks(run, labelled));

  // Most parcels are new, so their rows can be computed from this batch alone. Only those that already existed, or
  // whose links changed, are recomputed from the database.
  const linkedOrders = new Set([...labelled, ...links.map(({ orderId }) => orderId)]);
  const unlinked = rows.filter(isEntry).filter(({ shipmentId }) => !linkedOrders.has(shipmentId));
  const existing = await addShipments(run, shipmentRows(unlinked));
  await refreshShipments(run, new Set([...existing, ...relinked]));
}
