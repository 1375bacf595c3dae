import { hash } from "node:crypto";
import type { shipmentEntries, shipments } from "@/lib/db/schema";
import { laneOf, RANK, statusOf, type Lane, type TimedStatus } from "@/lib/domain/shipment-timeline";
import type { ShipmentReport } from "@/lib/domain/shipments";

export type EntryRow = typeof shipmentEntries.$inferSelect;
export type ShipmentRow = typeof shipments.$inferSelect;

/** What an event says about a shipment, and which event said it. */
export interface SourcedReport {
  teamId: string;
  connectionId: string;
  eventId: string;
  provider: string;
  report: ShipmentReport;
}

const digest = (text: string, length: number) => hash("sha256", text).slice(0, length);

/** Hashes a team's reference, such as a tracking or order number, without regard to upper or lower case. */
export const referenceKey = (teamId: string, reference: string): string =>
  digest(`${teamId} ${reference.toLowerCase()}`, 16);

/**
 * Returns the prefix that the ids of all the team's shipments with this reference share, whatever the reference's case
 * or connection.
 */
export const shipmentIdPrefix = (teamId: string, reference: string): string => `shp_${referenceKey(teamId, reference)}`;

/** A shipment's id is computed from its reference, so it needs no look-up and stays the same after a rebuild. */
const shipmentId = (teamId: string, connectionId: string | null, reference: string): string =>
  shipmentIdPrefix(teamId, reference) + digest(`${connectionId} ${reference}`, 10);

/**
 * Returns the rows of `shipment_entries` for a report. That is usually one entry. A report that gives an order its
 * tracking number (a label) makes two rows: an entry for the parcel, and a link from the order to the parcel.
 */
export function entryRows({ teamId, connectionId, eventId, provider, report }: SourcedReport): EntryRow[] {
  const { reference, scope, status, occurredAt, ...details } = report;
  const owner = scope === "connection" ? connectionId : null;
  const entry: EntryRow = {
    shipmentId: shipmentId(teamId, owner, reference),
    lane: laneOf(status, details.vendorTimed),
    occurredMs: occurredAt.getTime(),
    rank: RANK[status],
    eventId,
    teamId,
    reference,
    connectionId: owner,
    status,
    linkedId: null,
    orderKey: details.orderReference ? referenceKey(teamId, details.orderReference) : null,
    detail: { provider, connectionId, ...details },
  };
  if (!owner || !details.trackingNumber) return [entry];
  const parcelId = shipmentId(teamId, null, details.trackingNumber);
  return [
    { ...entry, shipmentId: parcelId, reference: details.trackingNumber, connectionId: null },
    { ...entry, lane: "link", linkedId: parcelId, orderKey: null },
  ];
}

/** The fields of an entry that a shipment's row is computed from. */
export type StatusEntry = TimedStatus & Pick<EntryRow, "shipmentId" | "teamId" | "reference" | "connectionId">;

/** Returns true for a timeline entry, and false for a link from an order to a parcel. */
export const isEntry = (row: EntryRow): row is EntryRow & { lane: Lane } => row.lane !== "link";

/** Computes the rows of `shipments` from these entries alone, ignoring any others in the database. */
export function shipmentRows(entries: StatusEntry[]): ShipmentRow[] {
  const groups = new Map<string, StatusEntry[]>();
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
