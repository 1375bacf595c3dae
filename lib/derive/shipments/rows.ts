import { hash } from "node:crypto";
import { groupBy } from "@/lib/base/group-by";
import type { shipmentEntries, shipments } from "@/lib/db/schema";
import { indexReferences, normaliseNumber } from "@/lib/domain/shipment-references";
import { byTime, laneOf, progressOf, RANK, type TimedStatus } from "@/lib/domain/shipment-status";
import type { EntryDetail } from "@/lib/domain/shipment-timeline";
import type { ShipmentReport } from "@/lib/domain/shipments";
import type { EventView } from "@/lib/rules/event-view";

/**
 * The version of the rules by which entries are derived. Raise it when a provider's mapping or the form of a shipment's
 * id changes, and every hub derives its older entries again in the background.
 */
export const ENTRY_VERSION = 2;

/** A shipment can be found by this many references: its own, and those in its latest entries. */
const MAX_REFERENCES = 40;

export type EntryRow = typeof shipmentEntries.$inferSelect;

/** A row of `shipments`. `handled` is worked out from `statusMs`, the time of the entry that set the status. */
export type ShipmentRow = Omit<typeof shipments.$inferSelect, "handled"> & { statusMs: number };

/** What an event says about a shipment, and which event said it. */
export interface SourcedReport {
  teamId: string;
  connectionId: string;
  eventId: string;
  provider: string;
  report: ShipmentReport;
}

/** Returns what an event reports about shipments. Only a vendor's webhook makes shipments. */
export function sourcedReports(event: EventView): SourcedReport[] {
  const { id: eventId, teamId, connectionId, provider, kind } = event;
  if (kind !== "webhook" || connectionId === null) return [];
  return event.shipments().map((report) => ({ teamId, connectionId, eventId, provider, report }));
}

const digest = (text: string, length: number) => hash("sha256", text).slice(0, length);

/** Hashes a team's reference, such as a tracking or order number, without regard to upper or lower case. */
export const referenceKey = (teamId: string, reference: string): string =>
  digest(`${teamId} ${reference.toLowerCase()}`, 16);

/** Returns the prefix that the ids of all the team's shipments with this reference share, whatever their connection. */
export const shipmentIdPrefix = (teamId: string, reference: string): string => `shp_${referenceKey(teamId, reference)}`;

/**
 * A shipment's id is computed from its reference, so it needs no look-up and stays the same after a rebuild. All
 * spellings of a tracking number give one id. A vendor's own id is taken to the letter, since its case may matter.
 */
export function shipmentId(teamId: string, connectionId: string | null, reference: string): string {
  const key = connectionId === null ? normaliseNumber(reference) : reference;
  return shipmentIdPrefix(teamId, key) + digest(`${connectionId} ${key}`, 10);
}

function entryRow({ teamId, connectionId, eventId, provider, report }: SourcedReport): EntryRow {
  const { reference, scope, status, occurredAt, history, ...details } = report;
  const owner = scope === "connection" ? connectionId : null;
  return {
    shipmentId: shipmentId(teamId, owner, reference),
    lane: laneOf(report),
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
    history: history ?? null,
    version: ENTRY_VERSION,
  };
}

/**
 * A report's history is stored inside its entry, where it does not affect the shipment's status. That matters only when
 * the report's own status may not replace an earlier one. Then this returns the deciding scan as a report of its own.
 */
function decidingScan({ reference, scope, status, occurredAt, history = [] }: ShipmentReport): ShipmentReport[] {
  if (status !== "pending" && status !== "unknown") return [];
  const scans = history.map((scan) => ({ ...scan, vendorTimed: true }));
  const decided = progressOf([...scans, { status, occurredMs: Infinity, vendorTimed: true }]);
  const scan = history.find((each) => each.status === decided.status && each.occurredMs === decided.statusMs);
  if (!scan) return [];
  const { occurredMs, ...details } = scan;
  const time = new Date(Math.min(occurredMs, occurredAt.getTime()));
  return [{ reference, scope, ...details, occurredAt: time, scanMs: occurredMs, vendorTimed: true, fromHistory: true }];
}

/**
 * Returns the rows of `shipment_entries` for a report. That is usually one entry. A report that gives an order its
 * tracking number (a label) makes two rows: an entry for the parcel, and a link from the order to the parcel.
 */
export function entryRows(sourced: SourcedReport): EntryRow[] {
  const { teamId, report } = sourced;
  const entry = entryRow(sourced);
  if (!entry.connectionId || !report.trackingNumber) {
    return [entry, ...decidingScan(report).map((scan) => entryRow({ ...sourced, report: scan }))];
  }
  const parcelId = shipmentId(teamId, null, report.trackingNumber);
  return [
    { ...entry, shipmentId: parcelId, reference: report.trackingNumber, connectionId: null },
    { ...entry, lane: "link", linkedId: parcelId, orderKey: null, history: null },
  ];
}

/** Returns true for a timeline entry, and false for a link from an order to a parcel. */
export const isEntry = (row: EntryRow): boolean => row.lane !== "link";

/** The fields of an entry that a shipment's row is computed from. */
export interface StatusEntry extends Pick<
  EntryRow,
  "shipmentId" | "teamId" | "reference" | "connectionId" | "status" | "occurredMs"
> {
  detail: Pick<EntryDetail, "vendorTimed" | "estimateOnly" | "carrier" | "orderReference" | "otherReferences">;
}

const timedStatus = ({ status, occurredMs, detail }: StatusEntry): TimedStatus => ({ status, occurredMs, ...detail });

/** Picks the spelling that is shown: the one with the fewest separators, and then the one in upper case. */
const tidiest = (a: string, b: string): string => (a.length < b.length || (a.length === b.length && a < b) ? a : b);

function shipmentRow(id: string, entries: StatusEntry[]): ShipmentRow {
  const newestFirst = entries.toSorted((a, b) => byTime(b, a));
  const { teamId, connectionId, occurredMs: latestMs } = newestFirst[0]!;
  const reference = entries.map((entry) => entry.reference).reduce(tidiest);
  const carrier = newestFirst.find(({ detail }) => detail.carrier)?.detail.carrier ?? null;
  const others = newestFirst.flatMap(({ reference: spelling, detail }) =>
    [spelling, detail.orderReference ?? [], detail.otherReferences ?? []].flat(),
  );
  const references = [...new Set([reference, ...others])].slice(0, MAX_REFERENCES);
  const { status, statusMs } = progressOf(entries.map(timedStatus));
  const index = indexReferences(teamId, references);
  return { id, teamId, reference, connectionId, status, statusMs, latestMs, carrier, ...index };
}

/** Computes the rows of `shipments` from these entries alone, ignoring any others in the database. */
export function shipmentRows(entries: StatusEntry[]): ShipmentRow[] {
  const groups = groupBy(entries, (entry) => entry.shipmentId);
  return Array.from(groups, ([id, group]) => shipmentRow(id, group));
}
