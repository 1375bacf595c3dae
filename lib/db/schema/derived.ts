import { bigint, integer, json, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import { id, time } from "./columns";
import { teamId } from "./teams";

/**
 * Pending work for the first stage of lib/derive, which builds the traffic roll-ups. Each batch of writes adds one row
 * here, in the same transaction.
 */
export const deriveQueue = pgTable("derive_queue", {
  id: bigint({ mode: "number" }).primaryKey().generatedByDefaultAsIdentity(),
  eventIds: text().array().notNull().default([]),
  /** Unused. It stays because backups of release 0.1.0 have it. */
  bytes: integer().notNull().default(0),
  /** Traffic counts that are waiting to be added to `rollups`. */
  tallies: json().$type<TrafficCount[]>().notNull().default([]),
});

/**
 * Pending work for the second stage, which builds the search index and shipments, and in which the teams take turns. The
 * first stage adds events, and triggers add rejections and kept duplicates.
 */
export const payloadQueue = pgTable(
  "payload_queue",
  {
    teamId: id().notNull(),
    /** The id of an event, a kept duplicate or a rejection. */
    id: id().notNull(),
    /** The size of its body, in bytes. */
    size: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.teamId, table.id] })],
);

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
    /** Requests that could not be taken, such as those that got 429 because the team's storage was full. */
    refused: count(),
    delivered: count(),
    failedAttempts: count(),
    /** Deliveries that became dead letters. */
    dead: count(),
    /** A histogram of the time from queueing to successful delivery, with the buckets of `LATENCY_BOUNDS_MS`. */
    latencies: integer().array().notNull(),
  },
  (table) => [primaryKey({ columns: [table.subjectId, table.bucket] })],
);
