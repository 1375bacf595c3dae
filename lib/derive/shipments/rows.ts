import { hash } from "node:crypto";
import type { shipmentEntries, shipments } from "@/lib/db/schema";
import { laneOf, RANK, statusOf, type Lane, type Mark } from "@/lib/domain/shipment-timeline";
import type { ShipmentReport } from "@/lib/domain/shipments";

export type EntryRow = typeof shipmentEntries.$inferSelect;
export type ShipmentRow = typeof shipments.$inferSelect;

/** A report, and the event that made it. */
export interface SourcedReport {
  teamId: string;
  connectionId: string;
  eventId: string;
  provider: string;
  report: ShipmentReport;
}

const digest = (text: string, length: number) => hash("sha256", text).slice(0, length);

/** The same for a reference in any case. */
export const referenceKey = (teamId: string, reference: string): string =>
  digest(`${teamId} ${reference.toLowerCase()}`, 16);

/** Begins the id of each of the team's shipments with this reference, whatever its case or connection. */
export const shipmentIdPrefix = (teamId: string, reference: string): string => `shp_${referenceKey(teamId, reference)}`;

/** Needs no look-up, and outlasts a rebuild. */
const shipmentId = (teamId: string, connectionId: string | null, reference: string): string =>
  shipmentIdPrefix(teamId, reference) + digest(`${connectionId} ${reference}`, 10);

/** One entry; or for a label, an entry of the parcel and a link from the order to it. */
export function entryRows({ teamId, connectionId, eventId, provider, report }: SourcedReport): EntryRow[] {
  const { reference, scope, status, occurredAt, ...said } = report;
  const owner = scope === "connection" ? connectionId : null;
  const entry: EntryRow = {
    shipmentId: shipmentId(teamId, owner, reference),
    lane: laneOf(status, said.vendorTimed),
    occurredMs: occurredAt.getTime(),
    rank: RANK[status],
    eventId,
    teamId,
    reference,
    connectionId: owner,
    status,
    linkedId: null,
    orderKey: said.orderReference ? referenceKey(teamId, said.orderReference) : null,
    detail: { provider, connectionId, ...said },
  };
  if (!owner || !said.trackingNumber) return [entry];
  const parcelId = shipmentId(teamId, null, said.trackingNumber);
  return [
    { ...entry, shipmentId: parcelId, reference: said.trackingNumber, connectionId: null },
    { ...entry, lane: "link", linkedId: parcelId, orderKey: null },
  ];
}

export type Decider = Mark & Pick<EntryRow, "shipmentId" | "teamId" | "reference" | "connectionId">;

export const isEntry = (row: EntryRow): row is EntryRow & { lane: Lane } => row.lane !== "link";

/** The shipments that these entries make, were there no others. */
export function shipmentRows(entries: Decider[]): ShipmentRow[] {
  const groups = new Map<string, Decider[]>();
  for (const entry of entries) {
    const group = groups.get(entry.shipmentId);
    if (group) group.push(entry);
    else groups.set(entry.shipmentId, [entry]);
  }
  return Array.from(groups, ([id, group]) => {
    const { teamId, reference, connectionId } = group[0]!;
    const latestMs = group.reduce((latest, { occurredMs }) => Math.max(latest, occurredMs), -Infinity);
    return { id, teamId, reference, connectionId, status: statusOf(group), latestMs };
  });
}
