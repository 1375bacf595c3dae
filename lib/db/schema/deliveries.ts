import { sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  index,
  integer,
  json,
  jsonb,
  pgTable,
  primaryKey,
  text,
  timestamp,
  uniqueIndex,
} from "drizzle-orm/pg-core";
import type { HeaderMap } from "@/lib/base/payload";
import { ATTEMPT_TRIGGERS, DELIVERY_STATUSES, REPLAY_STATUSES, type EventFilter } from "@/lib/domain/enums";
import { createdAt, id, time } from "./columns";
import { destinationId } from "./destinations";
import { teamId } from "./teams";

export const deliveries = pgTable(
  "deliveries",
  {
    id: id().primaryKey(),
    teamId: id().notNull(),
    eventId: id().notNull(),
    destinationId: id().notNull(),
    routeId: id(),
    status: text({ enum: DELIVERY_STATUSES }).notNull().default("pending"),
    attemptCount: integer().notNull().default(0),
    /** How far along the retry schedule it is. Resends and probes do not count. */
    failures: integer().notNull().default(0),
    /** Set while it is `retrying`. */
    nextAttemptAt: time(),
    createdAt: createdAt(),
    updatedAt: createdAt(),
  },
  (table) => [
    uniqueIndex().on(table.eventId, table.destinationId),
    index().on(table.teamId, table.eventId),
    index().on(table.destinationId, table.eventId),
    index("deliveries_unsucceeded_index")
      .on(table.teamId, table.status, table.eventId)
      .where(sql`${table.status} <> 'succeeded'`),
    index("deliveries_dead_index")
      .on(table.destinationId, table.updatedAt)
      .where(sql`${table.status} = 'failed'`),
  ],
);

/**
 * A row for each delivery that is owed an attempt. Apart from `deliveries`, so that claiming and vacuuming cost the
 * same however long the history is.
 */
export const deliveryQueue = pgTable(
  "delivery_queue",
  {
    deliveryId: id().primaryKey(),
    teamId: id().notNull(),
    destinationId: id().notNull(),
    /** The order that an ordered destination keeps. */
    position: bigint({ mode: "number" }).notNull().generatedByDefaultAsIdentity(),
    /** When it may be claimed: for a leased row that is the lease's end, and for a resend the year 1970. */
    dueAt: timestamp({ withTimezone: true }).notNull().defaultNow(),
    lease: text(),
    /** Attempts that people have asked for, outside the schedule. */
    resends: integer().notNull().default(0),
    /** Of the event's body. */
    size: integer().notNull(),
    /** Set until the replay's first attempt is made. */
    replayId: id(),
    /** The status to go back to if that replay is cancelled. */
    priorStatus: text({ enum: DELIVERY_STATUSES }),
  },
  (table) => [
    index("delivery_queue_due_index").on(table.destinationId, table.dueAt, table.position),
    index("delivery_queue_order_index").on(table.destinationId, table.position),
    index("delivery_queue_leased_index")
      .on(table.destinationId)
      .where(sql`${table.lease} is not null`),
    index("delivery_queue_replay_index")
      .on(table.replayId)
      .where(sql`${table.replayId} is not null`),
  ],
);

export const attempts = pgTable(
  "attempts",
  {
    deliveryId: id().notNull(),
    number: integer().notNull(),
    teamId: id().notNull(),
    trigger: text({ enum: ATTEMPT_TRIGGERS }).notNull(),
    startedAt: time().notNull(),
    durationMs: integer().notNull(),
    succeeded: boolean().notNull(),
    statusCode: integer(),
    error: text(),
    /** Fit to show, like the headers and the body: secrets are masked. Null when nothing was sent. */
    target: text(),
    requestHeaders: json().$type<HeaderMap>(),
    /** Its start, and only where it was not the event's own body. */
    requestBody: text(),
    responseHeaders: json().$type<HeaderMap>(),
    /** Its start. */
    responseBody: text(),
  },
  (table) => [primaryKey({ columns: [table.deliveryId, table.number] })],
);

export const replays = pgTable(
  "replays",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    destinationId: destinationId(),
    /** Its `to` is never later than the replay's start. */
    filter: jsonb().$type<EventFilter>().notNull(),
    status: text({ enum: REPLAY_STATUSES }).notNull().default("running"),
    total: integer().notNull(),
    /** Put in the queue so far. Those still there have this replay's id. */
    queued: integer().notNull().default(0),
    /** Left out by the route's filter. */
    skipped: integer().notNull().default(0),
    /** The last event that was looked at. */
    cursor: id(),
    createdAt: createdAt(),
    finishedAt: time(),
  },
  (table) => [
    index().on(table.teamId, table.id),
    index("replays_running_index")
      .on(table.id)
      .where(sql`${table.status} = 'running'`),
  ],
);
