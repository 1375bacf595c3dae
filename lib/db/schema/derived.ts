import { bigint, integer, json, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import { id, time } from "./columns";
import { teamId } from "./teams";

/**
 * Pending work for lib/derive, which builds the search index, shipments and traffic roll-ups. Each batch of writes adds
 * one row here, in the same transaction.
 */
export const deriveQueue = pgTable("derive_queue", {
  id: bigint({ mode: "number" }).primaryKey().generatedByDefaultAsIdentity(),
  eventIds: text().array().notNull().default([]),
  /** The total size of those events' bodies. */
  bytes: integer().notNull().default(0),
  /** Traffic counts that are waiting to be added to `rollups`. */
  tallies: json().$type<TrafficCount[]>().notNull().default([]),
});

const count = () => integer().notNull().default(0);

/** Traffic counts for the charts: per five minutes for a team, and per hour for each connection and destination. */
export const rollups = pgTable(
  "rollups",
  {
    teamId: teamId(),
    /** The id of the team itself, of a connection or of a destination. */
    subjectId: id().notNull(),
    bucket: time().notNull(),
    received: count(),
    duplicates: count(),
    rejected: count(),
    delivered: count(),
    failedAttempts: count(),
    /** Deliveries that became dead letters. */
    dead: count(),
    /** A histogram of the time from queueing to successful delivery, with the buckets of `LATENCY_BOUNDS_MS`. */
    latencies: integer().array().notNull(),
  },
  (table) => [primaryKey({ columns: [table.subjectId, table.bucket] })],
);
