import { sql } from "drizzle-orm";
import { bigint, index, json, pgTable, primaryKey, smallint, text } from "drizzle-orm/pg-core";
import type { EntryDetail, Lane } from "@/lib/domain/shipment-timeline";
import { SHIPMENT_STATUSES, type ShipmentStatus } from "@/lib/domain/shipments";
import { id } from "./columns";

/** Since 1970. A number, because a vendor can name a time that `timestamptz` would refuse. */
const milliseconds = () => bigint({ mode: "number" }).notNull();

/** What its entries add up to. An order that has been linked to a tracking number has entries, but no row here. */
export const shipments = pgTable(
  "shipments",
  {
    /** From `shipmentId`, which makes this key the index of references as well. */
    id: id().primaryKey(),
    teamId: id().notNull(),
    reference: text().notNull(),
    /** Set where the reference is an id of the vendor's own. */
    connectionId: id(),
    status: id().$type<ShipmentStatus>().notNull(),
    /** The time of its latest entry. */
    latestMs: milliseconds(),
  },
  (table) => [index().on(table.teamId, table.status, table.latestMs, table.id)],
);

/** What each event said about each parcel. Repeats are folded when read, so either event can be erased alone. */
export const shipmentEntries = pgTable(
  "shipment_entries",
  {
    shipmentId: id().notNull(),
    /** A `link` is no entry of a timeline: it ties the order `shipmentId` to the parcel `linkedId`. */
    lane: id().$type<Lane | "link">().notNull(),
    occurredMs: milliseconds(),
    /** Of its status, among entries of the same time. */
    rank: smallint().notNull(),
    eventId: id().notNull(),
    teamId: id().notNull(),
    /** These two are the shipment's, so that its row can be made from any entry. */
    reference: text().notNull(),
    connectionId: id(),
    status: text({ enum: SHIPMENT_STATUSES }).notNull(),
    /** On a link, the parcel. On a parcel's copy of an order's entry, the order. */
    linkedId: id(),
    /** `referenceKey` of the merchant's order reference. */
    orderKey: id(),
    detail: json().$type<EntryDetail>().notNull(),
  },
  (table) => [
    primaryKey({
      name: "shipment_entries_pkey",
      columns: [table.shipmentId, table.lane, table.occurredMs, table.rank, table.eventId],
    }),
    index().on(table.eventId),
    index("shipment_entries_order_index")
      .on(table.orderKey, table.shipmentId)
      .where(sql`${table.orderKey} is not null`),
  ],
);
