import { sql } from "drizzle-orm";
import { bigint, boolean, index, json, pgTable, primaryKey, smallint, text } from "drizzle-orm/pg-core";
import type { EntryDetail } from "@/lib/domain/shipment-timeline";
import { SHIPMENT_STATUSES, type Scan, type ShipmentStatus } from "@/lib/domain/shipments";
import { createdAt, id } from "./columns";
import { teamId } from "./teams";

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
    /** The carrier, as last reported. */
    carrier: text(),
    /** `terms` and `searchText` find the shipment by its references: see `indexReferences`. */
    terms: bigint({ mode: "number" }).array(),
    searchText: text(),
    /** True if the status is `exception`, and `shipment_handlings` has a row that covers it. */
    handled: boolean().notNull().default(false),
  },
  (table) => [
    index().on(table.teamId, table.status, table.latestMs, table.id),
    index("shipments_carrier_index")
      .on(table.teamId, sql`lower(${table.carrier})`, table.status, table.latestMs)
      .where(sql`${table.carrier} is not null`),
    index("shipments_unhandled_index")
      .on(table.teamId, table.latestMs, table.id)
      .where(sql`${table.status} = 'exception' and not ${table.handled}`),
    index("shipments_terms_index")
      .using("gin", table.terms)
      .where(sql`${table.terms} is not null`),
  ],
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
     * The entry's category, which says how it can affect the shipment's status: see `laneOf` for the values. It is part
     * of the primary key, so the latest entry of each category takes one index lookup.
     *
     * A row with the extra value `link` is not a timeline entry. It links the order `shipmentId` to the parcel
     * `linkedId`.
     */
    lane: id().notNull(),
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
    /** The earlier steps that the event's payload lists. Those that no event reported are filled in when read. */
    history: json().$type<Scan[]>(),
    /** The `ENTRY_VERSION` of the Hookyard that derived the entry. */
    version: smallint().notNull().default(1),
  },
  (table) => [
    primaryKey({
      name: "shipment_entries_pkey",
      columns: [table.shipmentId, table.lane, table.occurredMs, table.rank, table.eventId],
    }),
    index().on(table.eventId),
    index().on(table.version),
    index("shipment_entries_order_index")
      .on(table.orderKey, table.shipmentId)
      .where(sql`${table.orderKey} is not null`),
  ],
);

/** The ids that shipments had before they were merged, which still open them. */
export const shipmentAliases = pgTable(
  "shipment_aliases",
  { id: id().primaryKey(), teamId: teamId(), shipmentId: id().notNull() },
  (table) => [index().on(table.shipmentId)],
);

/** Who last marked a shipment's exception as handled. It is a table of its own so that it survives a rebuild. */
export const shipmentHandlings = pgTable("shipment_handlings", {
  shipmentId: id().primaryKey(),
  teamId: teamId(),
  /** The time of the shipment's latest entry when it was handled. A later exception is unhandled again. */
  untilMs: milliseconds(),
  note: text(),
  actorName: text().notNull(),
  createdAt: createdAt(),
});
