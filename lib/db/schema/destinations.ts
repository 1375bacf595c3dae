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
import { DESTINATION_STATUSES, type DestinationMethod } from "@/lib/domain/enums";
import type { Condition } from "@/lib/rules/filter";
import { createdAt, id, time } from "./columns";
import { connectionId } from "./connections";
import { teamId } from "./teams";

export type DestinationAuth =
  | { type: "basic"; username: string; password: string }
  | { type: "bearer"; token: string }
  | { type: "oauth2"; tokenUrl: string; clientId: string; clientSecret: string; scope?: string };

/** The part of a destination that may hold credentials. */
export interface DestinationConfig {
  /** An HTTP destination has `url`. A channel, such as Slack or email, defines its own fields. */
  fields: Record<string, string>;
  /** Extra request headers, with lower-case names. */
  headers?: HeaderMap;
  auth?: DestinationAuth;
  clientCertificate?: { cert: string; key: string };
  /** POST when it is absent. */
  method?: DestinationMethod;
  /** Whether the extra path and query of the vendor's request are added to the URL. */
  appendPath?: boolean;
}

export const destinations = pgTable(
  "destinations",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    name: text().notNull(),
    /** `http`, `listener`, `pull`, or the type of a channel or a transport. */
    type: text().notNull(),
    /** Where the destination sends to, without secrets, for display. */
    target: text().notNull(),
    /** `DestinationConfig` as encrypted JSON. */
    sealedConfig: text().notNull(),
    sealedSecret: text().notNull(),
    sealedPreviousSecret: text(),
    previousSecretExpiresAt: time(),
    /** The backoff: how many seconds to wait before each retry. */
    retrySchedule: jsonb().$type<number[]>().notNull(),
    timeoutSeconds: doublePrecision().notNull().default(15),
    maxConcurrency: integer().notNull().default(10),
    /** The rate limit: at most `rateCount` attempts in `rateSeconds`, evenly spaced. Null means no limit. */
    rateCount: integer(),
    rateSeconds: integer().notNull().default(1),
    ordered: boolean().notNull().default(false),
    receivesAlerts: boolean().notNull().default(false),
    /**
     * The hash of the confirmation token that was mailed to an email destination. Nothing is sent until it is cleared.
     */
    confirmationHash: text(),
    status: text({ enum: DESTINATION_STATUSES }).notNull().default("active"),
    /** Why the hub suspended or disabled it. Null when a person set the status. */
    statusReason: text(),
    createdAt: createdAt(),
    deletedAt: time(),

    // The remaining columns are runtime state, which claims and attempts write.
    /** Incremented by each claim, so that a claim can detect another that ran between its read and its lock. */
    claims: bigint({ mode: "number" }).notNull().default(0),
    /** The earliest time at which the rate limit allows another attempt. */
    rateFreeAt: timestamp({ withTimezone: true }),
    /** Nothing is sent before this time, which the destination asked for with `Retry-After` on a 429 or a 503. */
    retryAfterAt: time(),
    /** The results of the latest attempts, as lib/domain/recent-attempts.ts writes them. */
    recentAttempts: text().notNull().default(""),
    lastFailureAt: time(),
    consecutiveFailures: integer().notNull().default(0),
    failingSince: time(),
    /** When an attempt last succeeded. It can be a few seconds out of date. */
    lastSuccessAt: time(),
    lastError: text(),
    suspendedAt: time(),
    /** When the circuit breaker may next try one delivery, to see whether a suspended destination has recovered. */
    probeAt: time(),
    /**
     * For a listener: the run of `hookyard listen` that is attached to it, and when that run last polled for events.
     * A pull destination has only `listenedAt`.
     */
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
    /** A path into the event. Deliveries with the same value there go one at a time, in order. */
    orderKey: text(),
    /** How long each delivery waits before its first attempt. */
    delaySeconds: integer().notNull().default(0),
    createdAt: createdAt(),
    /** A deleted route keeps its row, so that its queued deliveries are still sent in its format. */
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

/**
 * One row for each route whose transform has failed lately. It is apart from `routes`, because a change to a route's
 * row makes every process load the route's connection again.
 */
export const transformFailures = pgTable(
  "transform_failures",
  {
    routeId: id()
      .primaryKey()
      .references(() => routes.id, { onDelete: "cascade" }),
    teamId: id().notNull(),
    destinationId: id().notNull(),
    /** The results of the latest runs, as lib/domain/recent-attempts.ts writes them. */
    recentAttempts: text().notNull(),
    lastFailureAt: time().notNull(),
    /** The delivery whose attempt failed last. The error is read from that attempt, so it is erased with its event. */
    lastDeliveryId: id().notNull(),
  },
  (table) => [index().on(table.destinationId)],
);
