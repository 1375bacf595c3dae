import { sql } from "drizzle-orm";
import { boolean, index, integer, json, pgTable, text } from "drizzle-orm/pg-core";
import type { HeaderMap } from "@/lib/base/payload";
import { REJECTION_REASONS } from "@/lib/domain/enums";
import { bytea, id, time } from "./columns";
import { connectionId } from "./connections";
import { teamId } from "./teams";

/**
 * Requests that did not become events: rejections, which failed verification, and held requests, which wait for a
 * secret.
 */
export const rejections = pgTable(
  "rejections",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    connectionId: connectionId(),
    /**
     * - `held`: the request is waiting for the connection to get a secret. Its response was 200.
     * - `kept`: it was held or spooled, and then failed verification. Its response was 200 too, so it is never evicted.
     * - `refused`: it failed verification on arrival and got 401. These are evicted when there is no room.
     */
    state: text({ enum: ["held", "kept", "refused"] }).notNull(),
    /** Why verification failed. Null while the request is held. */
    reason: text({ enum: REJECTION_REASONS }),
    /**
     * Whether the request has a signature of the provider's shape, valid or not. One without is probably junk. Null in
     * rows that were stored before this was recorded: use `looksSigned`.
     */
    hasSignature: boolean(),
    receivedAt: time().notNull(),
    method: text().notNull(),
    /** The path and headers are stored without credentials, as they are for an event. */
    path: text().notNull(),
    headers: json().$type<HeaderMap>().notNull(),
    hiddenHeaders: json().$type<string[]>().notNull(),
    /**
     * The unmasked path and query and the hidden headers, as encrypted JSON, so that the request can be verified again.
     */
    sealedOriginal: text().notNull(),
    callerAddress: text(),
    /** The size of the body, in bytes. */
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

/** SQL for whether a rejection has a signature of its provider's shape, which tells a wrong secret from junk. */
export const looksSigned = sql<boolean>`coalesce(${rejections.hasSignature}, ${rejections.reason} <> 'signature_missing')`;
