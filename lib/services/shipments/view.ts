import { z } from "zod";
import type { ShipmentRow } from "@/lib/derive/shipments/rows";
import { DELIVERY_STATUSES } from "@/lib/domain/enums";
import { isSilent, SILENT_AFTER_DAYS } from "@/lib/domain/shipment-silence";
import { timelineOf, type Entry, type EntryDetail, type TimelineItem } from "@/lib/domain/shipment-timeline";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";

const status = z.enum(SHIPMENT_STATUSES);
const text = (description: string) => z.string().nullable().describe(description);

const entryView = z.object({
  status,
  providerStatus: z.string().describe("The status as the vendor named it."),
  occurredAt: z.date(),
  vendorTimed: z.boolean().describe("False when `occurredAt` is only the time of arrival or sending."),
  eventId: z.string(),
  eventIds: z.array(z.string()).describe("Each event that reported this fact, `eventId` first."),
  provider: z.string(),
  connectionId: z.string(),
  place: text("Where it happened."),
  reason: text("Why a delivery failed or the parcel is held."),
  expectedAt: text("The expected date or time of delivery, as the vendor wrote it."),
  proof: z
    .object({ signedBy: z.string().optional(), urls: z.array(z.string()).optional() })
    .nullable()
    .describe("Proof of delivery: who took the parcel, and links to photos or signatures."),
});

export const shipmentView = z.object({
  id: z.string(),
  reference: z.string().describe("The tracking number, or the vendor's own id where no event has given one."),
  connectionId: text("Set if `reference` is the vendor's own id, which is unique only within this connection."),
  status,
  silent: z.boolean().describe(`It is under way, and its latest entry is over ${SILENT_AFTER_DAYS} days old.`),
  latestAt: z.date().describe("The time of its latest entry."),
  orderReference: text("The merchant's reference for the order."),
  carrier: text("The carrier, as last reported."),
  expectedAt: text("The expected date or time of delivery, as last reported."),
  providers: z.array(z.string()).describe("The providers that reported on this shipment."),
  timeline: z.array(entryView).describe("Oldest first."),
  timelineTruncated: z.boolean().describe("It has earlier entries than those in `timeline`."),
});

const deliveryView = z.object({
  id: z.string(),
  eventId: z.string(),
  destinationId: z.string(),
  destinationName: z.string(),
  status: z.enum(DELIVERY_STATUSES),
});

export const shipmentDetailView = shipmentView.extend({
  deliveries: z.array(deliveryView).describe("The deliveries of the events in `timeline`, newest first, up to 2,000."),
});

export type ShipmentView = z.output<typeof shipmentView>;
export type ShipmentDetailView = z.output<typeof shipmentDetailView>;

function lastReported<Key extends keyof EntryDetail>(entries: Entry[], key: Key) {
  return entries.findLast(({ detail }) => detail[key] !== undefined)?.detail[key] ?? null;
}

function entryOf(fact: TimelineItem): z.output<typeof entryView> {
  const [{ status, occurredMs, eventId, detail }] = fact;
  return {
    status,
    providerStatus: detail.providerStatus,
    occurredAt: new Date(occurredMs),
    vendorTimed: detail.vendorTimed,
    eventId,
    eventIds: [...new Set(fact.map((entry) => entry.eventId))],
    provider: detail.provider,
    connectionId: detail.connectionId,
    place: lastReported(fact, "place"),
    reason: lastReported(fact, "reason"),
    expectedAt: lastReported(fact, "expectedAt"),
    proof: lastReported(fact, "proof"),
  };
}

export function toShipmentView(
  row: ShipmentRow,
  entries: Entry[],
  timelineTruncated: boolean,
  now: Date,
): ShipmentView {
  const facts = timelineOf(entries);
  const inOrder = facts.flat();
  return {
    id: row.id,
    reference: row.reference,
    connectionId: row.connectionId,
    status: row.status,
    silent: isSilent(row, now),
    latestAt: new Date(row.latestMs),
    orderReference: lastReported(inOrder, "orderReference"),
    carrier: lastReported(inOrder, "carrier"),
    expectedAt: lastReported(inOrder, "expectedAt"),
    providers: [...new Set(inOrder.map(({ detail }) => detail.provider))],
    timeline: facts.map(entryOf),
    timelineTruncated,
  };
}
