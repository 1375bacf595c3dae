import { sql } from "drizzle-orm";
import { bigint, index, json, pgTable, primaryKey, smallint, text } from "drizzle-orm/pg-core";
import type { EntryDetail, Lane } from "@/lib/domain/shipment-timeline";
import { SHIPMENT_STATUSES, type ShipmentStatus } from "@/lib/domain/shipments";
import { id } from "./columns";

/**
 * A time in milliseconds since 1970. It is a number because a vendor can send a time that `timestamptz` would reject.
 */
const milliseconds = () => bigint({ mode: "number" }).notNull();

/**
 * The current state of each shipment, computed from its entries. An order that has been linked to a tracking number has
 * entries, but no row here.
 */
export const shipments = pgTable(
  "shipments",
  {
    /** Computed from the reference by `shipmentId`, so that the primary key also serves lookups by reference. */
    id: id().primaryKey(),
    teamId: id().notNull(),
    reference: text().notNull(),
    /** Set when the reference is the vendor's internal id, which is unique only within this connection. */
    connectionId: id(),
    status: id().$type<ShipmentStatus>().notNull(),
    /** The time of the shipment's latest entry. */
    latestMs: milliseconds(),
  },
  (table) => [index().on(table.teamId, table.status, table.latestMs, table.id)],
);

/**
 * What each event reported about each parcel. Duplicate reports are stored separately and merged when read, so that
 * either event can be erased without losing the other's report.
 */
export const shipmentEntries = pgTable(
  "shipment_entries",
  {
    shipmentId: id().notNull(),
    /**
     * The entry's category, which says how it can affect the shipment's status: see `LANES` for the values. It is part
     * of the primary key, so the latest entry of each category takes one index lookup.
     *
     * A row with the extra value `link` is not a timeline entry. It links the order `shipmentId` to the parcel
     * `linkedId`.
     */
    lane: id().$type<Lane | "link">().notNull(),
    occurredMs: milliseconds(),
    /** The `RANK` of the status, which orders entries that have the same time. */
    rank: smallint().notNull(),
    eventId: id().notNull(),
    teamId: id().notNull(),
    /** `reference` and `connectionId` are those of the shipment, so that its row can be rebuilt from any entry. */
    reference: text().notNull(),
    connectionId: id(),
    status: text({ enum: SHIPMENT_STATUSES }).notNull(),
    /**
     * On a `link` row, the id of the parcel. On an entry that was copied from an order to its parcel, the id of the
     * order.
     */
    linkedId: id(),
    /** The `referenceKey` of the merchant's order reference. */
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
