import { sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  pgTable,
  text,
  timestamp,
  uniqueIndex,
} from "drizzle-orm/pg-core";
import type { HeaderMap } from "@/lib/base/payload";
import { DESTINATION_STATUSES } from "@/lib/domain/enums";
import type { Condition } from "@/lib/rules/filter";
import { createdAt, id, time } from "./columns";
import { connectionId } from "./connections";
import { teamId } from "./teams";

export type DestinationAuth = { type: "basic"; username: string; password: string } | { type: "bearer"; token: string };

/** The part of a destination that may hold credentials. */
export interface DestinationConfig {
  /** `url` for an HTTP destination, and its own fields for a channel. */
  fields: Record<string, string>;
  /** Names in lower case. */
  headers?: HeaderMap;
  auth?: DestinationAuth;
}

export const destinations = pgTable(
  "destinations",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    name: text().notNull(),
    /** `http`, `listener`, or the type of a channel. */
    type: text().notNull(),
    /** Where it sends, fit to show. */
    target: text().notNull(),
    /** `DestinationConfig` as JSON. */
    sealedConfig: text().notNull(),
    sealedSecret: text().notNull(),
    sealedPreviousSecret: text(),
    previousSecretExpiresAt: time(),
    /** Waits in seconds. */
    retrySchedule: jsonb().$type<number[]>().notNull(),
    timeoutSeconds: doublePrecision().notNull().default(15),
    maxConcurrency: integer().notNull().default(10),
    /** At most `rateCount` attempts in `rateSeconds`, evenly spaced. Null is no limit. */
    rateCount: integer(),
    rateSeconds: integer().notNull().default(1),
    ordered: boolean().notNull().default(false),
    receivesAlerts: boolean().notNull().default(false),
    /** The hash of the token mailed to an address that has not yet confirmed. Nothing is sent while it is set. */
    confirmationHash: text(),
    status: text({ enum: DESTINATION_STATUSES }).notNull().default("active"),
    /** Why the hub suspended or disabled it. Null when a person set the status. */
    statusReason: text(),
    createdAt: createdAt(),
    deletedAt: time(),

    // The rest is written by claims and attempts.
    /** Counts claims, so that one can tell whether another came between its reading and its lock. */
    claims: bigint({ mode: "number" }).notNull().default(0),
    rateFreeAt: timestamp({ withTimezone: true }),
    consecutiveFailures: integer().notNull().default(0),
    failingSince: time(),
    /** Right to within a few seconds. */
    lastSuccessAt: time(),
    lastError: text(),
    suspendedAt: time(),
    probeAt: time(),
    /** Of a listener: which run of the command has it, and when that last asked for events. */
    listenerSession: text(),
    listenedAt: time(),
  },
  (table) => [index().on(table.teamId, table.id)],
);

export const destinationId = () =>
  id()
    .notNull()
    .references(() => destinations.id, { onDelete: "cascade" });

export const routes = pgTable(
  "routes",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    connectionId: connectionId(),
    destinationId: destinationId(),
    eventTypes: jsonb().$type<string[]>(),
    filter: jsonb().$type<Condition[]>(),
    format: text({ enum: ["raw", "unified"] })
      .notNull()
      .default("raw"),
    transform: text(),
    synchronous: boolean().notNull().default(false),
    createdAt: createdAt(),
    /** The row stays, so that its waiting deliveries still go out in its format. */
    deletedAt: time(),
  },
  (table) => [
    index().on(table.teamId, table.id),
    uniqueIndex("routes_pair_index")
      .on(table.connectionId, table.destinationId)
      .where(sql`${table.deletedAt} is null`),
    uniqueIndex("routes_synchronous_index")
      .on(table.connectionId)
      .where(sql`${table.synchronous} and ${table.deletedAt} is null`),
  ],
);
