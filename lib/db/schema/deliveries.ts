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
  uuid,
} from "drizzle-orm/pg-core";
import type { HeaderMap } from "@/lib/base/payload";
import { ATTEMPT_TRIGGERS, DELIVERY_STATUSES, REPLAY_STATUSES, type EventFilter } from "@/lib/domain/enums";
import type { PackedHeaders } from "@/lib/domain/packed-headers";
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
    /** The position in the retry schedule: how many scheduled attempts have failed. Resends and probes do not count. */
    failures: integer().notNull().default(0),
    /** Set while the status is `retrying`, and while it is `pending` under a route with a delay. */
    nextAttemptAt: time(),
    createdAt: createdAt(),
    updatedAt: createdAt(),
    /** False for a row from before deliveries and attempts counted towards the quota. Its event's bytes cover it. */
    counted: boolean().notNull().default(true),
  },
  (table) => [
    uniqueIndex().on(table.eventId, table.destinationId),
    index().on(table.teamId, table.status, table.eventId),
    index().on(table.destinationId, table.status, table.eventId),
    index("deliveries_dead_index")
      .on(table.destinationId, table.updatedAt)
      .where(sql`${table.status} = 'failed'`),
  ],
);

/**
 * One row for each delivery that still needs an attempt. It is separate from `deliveries`, so that the cost of claiming
 * and vacuuming does not grow with the history.
 */
export const deliveryQueue = pgTable(
  "delivery_queue",
  {
    deliveryId: id().primaryKey(),
    teamId: id().notNull(),
    destinationId: id().notNull(),
    /** The position in the queue. An ordered destination receives its deliveries in this order. */
    position: bigint({ mode: "number" }).notNull().generatedByDefaultAsIdentity(),
    /**
     * When the row may next be claimed. For a leased row this is the end of the lease. For a resend it is in 1970, so
     * that the row sorts first.
     */
    dueAt: timestamp({ withTimezone: true }).notNull().defaultNow(),
    /** Identifies the claim that is attempting this delivery. Null when the row is not leased. */
    lease: text(),
    /** How many manual resends are waiting. They happen outside the retry schedule. */
    resends: integer().notNull().default(0),
    /** The size of the event's body, in bytes. */
    size: integer().notNull(),
    /** The replay that queued this delivery. It is cleared after the first attempt. */
    replayId: id(),
    /** The status that the delivery returns to if that replay is cancelled. */
    priorStatus: text({ enum: DELIVERY_STATUSES }),
    /** How many leases in a row have expired without a recorded outcome. */
    expiredLeases: integer().notNull().default(0),
    /** A hash of the destination's id and the value at the route's `orderKey`. Rows that share it go one at a time. */
    orderKey: uuid(),
    /**
     * Set while the row is blocked by another with the same `orderKey`. Its `dueAt` is then 'infinity', so that claims
     * never read it, and this is the time that `dueAt` returns to. Two triggers on this table block a new row, and
     * unblock the next row when one is deleted.
     */
    blockedDueAt: timestamp({ withTimezone: true }),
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
    index("delivery_queue_unblocked_index")
      .on(table.orderKey, table.position)
      .where(sql`${table.orderKey} is not null and ${table.blockedDueAt} is null`),
    index("delivery_queue_blocked_index")
      .on(table.orderKey, table.position)
      .where(sql`${table.blockedDueAt} is not null`),
  ],
);

/** A request to make all of a destination's waiting retries due. It is carried out in steps, and then deleted. */
export const retryRequests = pgTable("retry_requests", {
  destinationId: destinationId().primaryKey(),
  teamId: teamId(),
  /** A retry that was scheduled after this time keeps its backoff. */
  requestedAt: createdAt(),
  /** The last position in the destination's queue that has been handled. */
  cursor: bigint({ mode: "number" }).notNull().default(0),
});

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
    /**
     * Where the request was sent, or null if nothing was sent. Secrets are masked here, and in the headers and bodies.
     */
    target: text(),
    requestHeaders: json().$type<PackedHeaders | HeaderMap>(),
    /** The beginning of the request body. It is stored only when it differs from the event's own body. */
    requestBody: text(),
    responseHeaders: json().$type<PackedHeaders | HeaderMap>(),
    /** The beginning of the response body. */
    responseBody: text(),
    /** The same as in `deliveries`. */
    counted: boolean().notNull().default(true),
  },
  (table) => [
    primaryKey({ columns: [table.deliveryId, table.number] }),
    index("attempts_response_index")
      .on(table.teamId, table.statusCode, table.deliveryId)
      .where(sql`${table.statusCode} is distinct from 200`),
  ],
);

export const replays = pgTable(
  "replays",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    destinationId: destinationId(),
    /** Selects the events to replay. Its `to` is never later than the time at which the replay started. */
    filter: jsonb().$type<EventFilter>().notNull(),
    status: text({ enum: REPLAY_STATUSES }).notNull().default("running"),
    /** Keeps to the events that a route to the destination takes. */
    onlyRouted: boolean().notNull().default(false),
    /** Keeps to the events that have no succeeded delivery to the destination. */
    onlyMissed: boolean().notNull().default(false),
    total: integer().notNull(),
    /** The id of the last event that `total` covers, while a large replay is still being counted. Otherwise null. */
    countCursor: id(),
    /** How many deliveries have been queued so far. Those still in `delivery_queue` carry this replay's id. */
    queued: integer().notNull().default(0),
    /** How many events the route's filter excluded. */
    skipped: integer().notNull().default(0),
    /** The id of the last event that the replay has processed. */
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
