import { z } from "zod";
import type { shipmentHandlings, shipments } from "@/lib/db/schema";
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
  fromHistory: z.boolean().describe("No event reported this by itself. It is from the history in a later one."),
  estimateOnly: z.boolean().describe("It only revised `expectedAt`, and `status` is the one that the shipment had."),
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
  handled: z.boolean().describe("Its status is `exception`, and someone has marked that exception as handled."),
  handling: z
    .object({ by: z.string(), at: z.date(), note: z.string().nullable() })
    .nullable()
    .describe("Who last marked an exception of this shipment as handled. It stays when `handled` turns false."),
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

export type ListedShipment = Omit<typeof shipments.$inferSelect, "teamId" | "terms" | "searchText">;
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
    fromHistory: fact.every((entry) => entry.detail.fromHistory),
    estimateOnly: detail.estimateOnly ?? false,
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

interface ShipmentParts {
  /** The shipment's entries, newest first. */
  entries: Entry[];
  /** The most entries that the timeline may have. */
  limit: number;
  handling: typeof shipmentHandlings.$inferSelect | undefined;
  now: Date;
}

export function toShipmentView(row: ListedShipment, { entries, limit, handling, now }: ShipmentParts): ShipmentView {
  const facts = timelineOf(entries.slice(0, limit));
  const inOrder = facts.flat();
  return {
    id: row.id,
    reference: row.reference,
    connectionId: row.connectionId,
    status: row.status,
    silent: isSilent(row, now),
    latestAt: new Date(row.latestMs),
    orderReference: lastReported(inOrder, "orderReference"),
    carrier: row.carrier ?? lastReported(inOrder, "carrier"),
    expectedAt: lastReported(inOrder, "expectedAt"),
    handled: row.handled,
    handling: handling ? { by: handling.actorName, at: handling.createdAt, note: handling.note } : null,
    providers: [...new Set(inOrder.map(({ detail }) => detail.provider))],
    timeline: facts.slice(-limit).map(entryOf),
    timelineTruncated: entries.length > limit || facts.length > limit,
  };
}

/** Returns the latest entry that reported the shipment's current status. */
export const statusEntryOf = ({ status, timeline }: ShipmentView) =>
  timeline.findLast((entry) => entry.status === status && !entry.estimateOnly);
