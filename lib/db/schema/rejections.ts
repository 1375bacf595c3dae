import { sql } from "drizzle-orm";
import { index, integer, json, pgTable, text } from "drizzle-orm/pg-core";
import type { HeaderMap } from "@/lib/base/payload";
import { REJECTION_REASONS } from "@/lib/domain/enums";
import { bytea, id, time } from "./columns";
import { connectionId } from "./connections";
import { teamId } from "./teams";

/** Requests that are not events: those that failed verification, and those held until there is a secret. */
export const rejections = pgTable(
  "rejections",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    connectionId: connectionId(),
    /**
     * `held` waits for a secret. `kept` was held and then failed: it too was answered 200, so it is never evicted.
     * `refused` was answered 401, and the oldest make room for new ones.
     */
    state: text({ enum: ["held", "kept", "refused"] }).notNull(),
    /** Null while held. */
    reason: text({ enum: REJECTION_REASONS }),
    receivedAt: time().notNull(),
    method: text().notNull(),
    /** As on an event: without credentials. */
    path: text().notNull(),
    headers: json().$type<HeaderMap>().notNull(),
    hiddenHeaders: json().$type<string[]>().notNull(),
    /** The whole target and the hidden headers as JSON, for verifying again. */
    sealedOriginal: text().notNull(),
    callerAddress: text(),
    /** Of the body. */
    size: integer().notNull(),
    body: bytea().notNull(),
  },
  (table) => [
    index().on(table.teamId, table.id),
    index().on(table.connectionId, table.id),
    index("rejections_held_index")
      .on(table.connectionId)
      .where(sql`${table.state} = 'held'`),
  ],
);
