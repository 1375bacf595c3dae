import { bigint, integer, json, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import { id, time } from "./columns";
import { teamId } from "./teams";

/** Work for the deriver, one row for each shared commit, written in that commit. */
export const deriveQueue = pgTable("derive_queue", {
  id: bigint({ mode: "number" }).primaryKey().generatedByDefaultAsIdentity(),
  eventIds: text().array().notNull().default([]),
  /** Of those events' bodies together. */
  bytes: integer().notNull().default(0),
  tallies: json().$type<TrafficCount[]>().notNull().default([]),
});

const count = () => integer().notNull().default(0);

/** Counts for the charts: in five-minute buckets for a team, and in hours for each connection and destination. */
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
    /** How many took each span of `LATENCY_BOUNDS_MS` from being queued to being delivered. */
    latencies: integer().array().notNull(),
  },
  (table) => [primaryKey({ columns: [table.subjectId, table.bucket] })],
);
