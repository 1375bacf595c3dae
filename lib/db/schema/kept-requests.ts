import { index, integer, json, pgTable, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import type { HeaderMap } from "@/lib/base/payload";
import { bytea, id, time } from "./columns";
import { teamId } from "./teams";

/**
 * The duplicates that differ from their event, and so may be events of their own. A user can release one, which moves it
 * to `events`. The columns mean what they do there.
 */
export const duplicates = pgTable(
  "duplicates",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    /** The event that it was matched to. The duplicate is erased with it. */
    eventId: id().notNull(),
    /** A hash of the method, path, type and body. Further copies of the same duplicate are counted and not stored. */
    digest: uuid().notNull(),
    type: text().notNull(),
    receivedAt: time().notNull(),
    method: text().notNull(),
    path: text().notNull(),
    headers: json().$type<HeaderMap>().notNull(),
    hiddenHeaders: json().$type<string[]>().notNull(),
    callerAddress: text(),
    verification: text(),
    secretId: id(),
    size: integer().notNull(),
    storedBytes: integer().notNull(),
    body: bytea().notNull(),
  },
  (table) => [
    index().on(table.teamId),
    index().on(table.eventId, table.id),
    uniqueIndex().on(table.eventId, table.digest),
  ],
);

/**
 * The whole body of each request that was split into events, which have its other details. It contains every item, so it
 * is erased as soon as one of those events is.
 */
export const batches = pgTable(
  "batches",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    /** How many items it has. Some of them may have been duplicates. */
    itemCount: integer().notNull(),
    /** The size of the body, in bytes. It counts towards the team's quota. */
    size: integer().notNull(),
    body: bytea().notNull(),
  },
  (table) => [index().on(table.teamId)],
);
