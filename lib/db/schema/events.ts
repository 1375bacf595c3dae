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
    /** Made from `receivedAt`, so that order and ranges by id are order and ranges by time. */
    id: id().primaryKey(),
    teamId: id().notNull(),
    /** Null for an alert. */
    connectionId: id(),
    provider: text().notNull(),
    kind: text({ enum: EVENT_KINDS }).notNull(),
    type: id().notNull(),
    receivedAt: time().notNull(),
    /** What followed the token in the URL, query included, with credentials masked. */
    path: text().notNull(),
    /** Without credentials: `hiddenHeaders` names those that were left out. */
    headers: json().$type<HeaderMap>().notNull(),
    hiddenHeaders: json().$type<string[]>().notNull(),
    callerAddress: text(),
    /** How it was verified. Null when it was not. */
    verification: text(),
    secretId: id(),
    /** It was held or rejected first. */
    recovered: boolean().notNull(),
    skippedRoutes: json().$type<SkippedRoute[]>(),
    /** Null once a later event has taken the key over, or when the event is never a repeat. */
    repeatKey: uuid(),
    repeatFingerprint: uuid(),
    duplicateCount: integer().notNull().default(0),
    /** When its latest repeats came, oldest first. */
    repeatedAt: time().array(),
    /** Of the body. */
    size: integer().notNull(),
    /** What it counts towards its team's quota. */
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

export const eventTerms = pgTable(
  "event_terms",
  {
    eventId: id().primaryKey(),
    /** Hashes of the payload's values, each mixed with the team's id. */
    terms: bigint({ mode: "number" }).array().notNull(),
    /** The payload has values that were not indexed. */
    capped: boolean().notNull(),
  },
  (table) => [index().using("gin", table.terms)],
);
