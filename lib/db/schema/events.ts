import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, json, pgTable, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import type { HeaderMap } from "@/lib/base/payload";
import { EVENT_KINDS } from "@/lib/domain/enums";
import { bytea, id, time } from "./columns";

export interface SkippedRoute {
  routeId: string;
  destinationId: string;
  reason: string;
}

export const events = pgTable(
  "events",
  {
    /** Generated from `receivedAt`, so that sorting or filtering by id is the same as sorting or filtering by time. */
    id: id().primaryKey(),
    teamId: id().notNull(),
    /** Null for an alert. */
    connectionId: id(),
    provider: text().notNull(),
    kind: text({ enum: EVENT_KINDS }).notNull(),
    type: id().notNull(),
    receivedAt: time().notNull(),
    method: text().notNull().default("POST"),
    /** The part of the URL after the connection's token, including the query, with credentials masked. */
    path: text().notNull(),
    /** The request's headers, except those that carry credentials. `hiddenHeaders` lists the names of those. */
    headers: json().$type<HeaderMap>().notNull(),
    hiddenHeaders: json().$type<string[]>().notNull(),
    callerAddress: text(),
    /** How the request was verified. Null when it was not. */
    verification: text(),
    secretId: id(),
    /** True when the request was held or rejected first, and became an event later. */
    recovered: boolean().notNull(),
    /** True when the event comes from the vendor's test mode or sandbox. */
    testMode: boolean().notNull().default(false),
    skippedRoutes: json().$type<SkippedRoute[]>(),
    /** The row of `batches` that this event is an item of. Null when the event is a whole request. */
    batchId: id(),
    /** The deduplication key. Null when the event is not deduplicated, or when a later event has taken over the key. */
    repeatKey: uuid(),
    /**
     * A hash that must also match for a request with the same key to be a duplicate. Null when the key alone decides.
     */
    repeatFingerprint: uuid(),
    duplicateCount: integer().notNull().default(0),
    /** When the event's most recent duplicates arrived, oldest first. */
    repeatedAt: time().array(),
    /** The size of the body, in bytes. */
    size: integer().notNull(),
    /** How many bytes the event counts towards its team's quota. */
    storedBytes: integer().notNull(),
    body: bytea().notNull(),
  },
  (table) => [
    index().on(table.teamId, table.id),
    index().on(table.connectionId, table.id),
    index().on(table.teamId, table.type, table.id),
    uniqueIndex("events_repeat_key_index")
      .on(table.repeatKey)
      .where(sql`${table.repeatKey} is not null`),
  ],
);

/** The search index of the values in each event's payload. */
export const eventTerms = pgTable(
  "event_terms",
  {
    eventId: id().primaryKey(),
    /** Hashes of the payload's values, each mixed with the team's id. */
    terms: bigint({ mode: "number" }).array().notNull(),
    /** The order of the terms within values: see `SearchEntry`. Null in an entry from before `search` existed. */
    phrases: text(),
    /** True when the payload has values that were left out of the index. */
    capped: boolean().notNull(),
  },
  (table) => [index().using("gin", table.terms)],
);
