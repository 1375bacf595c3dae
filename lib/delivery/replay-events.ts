import { and, count, eq, gt, isNotNull, isNull, lte, sql, type SQL } from "drizzle-orm";
import { later, SECOND } from "@/lib/base/clock";
import { MIB } from "@/lib/base/limits";
import type { Executor } from "@/lib/db/client";
import { events, routes, type replays } from "@/lib/db/schema";
import { eventConditions } from "@/lib/events/filter";
import { loadEventViews } from "@/lib/events/stored-event";
import { whySkipped } from "@/lib/rules/filter";
import { matchesGlob } from "@/lib/rules/glob";
import { orderGroupOf } from "@/lib/rules/order-key";
import type { NewDelivery } from "./queue";

// Which events a replay covers. They are read and counted in bounded steps, oldest first. Each step takes the id of the
// last event that the step before it covered, which is "" at the start.

export type ReplayScope = Pick<
  typeof replays.$inferSelect,
  "teamId" | "destinationId" | "filter" | "onlyRouted" | "onlyMissed"
>;

/** The events that one step queues. A replay has at most twice this many queued, so new events never wait long. */
export const REPLAY_STEP = 500;
/** The most events that one step looks at to find those. */
const SEARCH_STEP = 5000;
/** The events that one step counts, when it need not read their bodies. */
export const COUNT_STEP = 20_000;
/** The most bytes of bodies that one step reads in order to evaluate routes' filters and order keys. */
const STEP_BYTES = 16 * MIB;

const routeTo = (destinationId: string) => and(eq(routes.destinationId, destinationId), isNull(routes.deletedAt));
const routeOfEvent = (destinationId: string) =>
  and(eq(routes.connectionId, events.connectionId), routeTo(destinationId));

/**
 * Builds the condition for the scope's events among the next `size` that match its filter. `end` is the last of those,
 * or null if there are fewer. The condition expects `routes` to be joined, and does not apply their filters.
 *
 * Only webhooks are replayed: a test event goes only where it was sent, and a synchronous hook is of no use once the
 * vendor has stopped waiting.
 */
async function nextRange(db: Executor, scope: ReplayScope, after: string, size: number) {
  const matches = and(
    await eventConditions(db, scope.teamId, scope.filter),
    eq(events.kind, "webhook"),
    gt(events.id, after),
  );
  const [last] = await db
    .select({ id: events.id })
    .from(events)
    .where(matches)
    .orderBy(events.id)
    .offset(size - 1)
    .limit(1);
  const missed: SQL = sql`(select status from deliveries
    where event_id = ${events.id} and destination_id = ${scope.destinationId}) is distinct from 'succeeded'`;
  const condition = and(
    matches,
    last && lte(events.id, last.id),
    scope.onlyRouted ? eq(routes.synchronous, false) : undefined,
    scope.onlyMissed ? missed : undefined,
  );
  return { condition, end: last?.id ?? null };
}

export interface ReplayedDelivery extends NewDelivery {
  connectionId: string;
  orderGroup: string | undefined;
  /** The end of its route's delay, counted from the event's arrival. Undefined if the route has no delay. */
  notBefore: Date | undefined;
}

export interface ReplayBatch {
  /** A delivery for each event that passes its route's filter. */
  matching: ReplayedDelivery[];
  /** How many events a route's filter skipped. */
  skipped: number;
  /** The id to continue after. Null if no event was left. */
  cursor: string | null;
}

/** Reads the next events. With `lock`, retention cannot prune them until the transaction ends. */
export async function nextEvents(
  db: Executor,
  scope: ReplayScope,
  after: string,
  { lock }: { lock: boolean },
): Promise<ReplayBatch> {
  const { teamId, destinationId, onlyRouted, onlyMissed } = scope;
  const { condition, end } = await nextRange(db, scope, after, onlyRouted || onlyMissed ? SEARCH_STEP : REPLAY_STEP);
  const query = db
    .select({
      eventId: events.id,
      connectionId: events.connectionId,
      size: events.size,
      routeId: routes.id,
      eventTypes: routes.eventTypes,
      filter: routes.filter,
      orderKey: routes.orderKey,
      delaySeconds: routes.delaySeconds,
      receivedAt: events.receivedAt,
    })
    .from(events)
    .leftJoin(routes, routeOfEvent(destinationId))
    .where(condition)
    .orderBy(events.id)
    .limit(REPLAY_STEP);
  const rows = await (lock ? query.for("key share", { of: events }) : query);

  const needsBody = (row: (typeof rows)[number]) =>
    Boolean(row.eventTypes?.length || row.filter?.length || row.orderKey);
  let bytes = 0;
  const seen = rows.filter((row, index) => {
    if (needsBody(row)) bytes += row.size;
    return bytes <= STEP_BYTES || index === 0;
  });
  const ids = seen.filter(needsBody).map(({ eventId }) => eventId);
  const views = new Map((await loadEventViews(db, teamId, ids)).map((view) => [view.id, view]));
  const matching = seen.flatMap((row) => {
    const { eventId, size, routeId, orderKey, delaySeconds } = row;
    const view = views.get(eventId);
    if (needsBody(row) && (!view || whySkipped(row, view) !== undefined)) return [];
    const orderGroup = view && orderGroupOf({ destinationId, orderKey }, view);
    const notBefore = delaySeconds ? later(row.receivedAt, delaySeconds * SECOND) : undefined;
    return { eventId, size, routeId, destinationId, connectionId: row.connectionId!, orderGroup, notBefore };
  });
  const lastSeen = seen.at(-1)?.eventId ?? null;
  const coveredRange = seen.length === rows.length && rows.length < REPLAY_STEP;
  return { matching, skipped: seen.length - matching.length, cursor: coveredRange ? (end ?? lastSeen) : lastSeen };
}

export interface ReplayCount {
  counts: { connectionId: string; count: number }[];
  /** The id to continue after. Null when all events have been counted. */
  cursor: string | null;
}

async function dependsOnBodies(db: Executor, { onlyRouted, destinationId, filter }: ReplayScope): Promise<boolean> {
  if (!onlyRouted) return false;
  const ofConnection = filter.connectionId === undefined ? undefined : eq(routes.connectionId, filter.connectionId);
  const filtered = and(routeTo(destinationId), isNotNull(routes.filter), ofConnection);
  return (await db.select({ id: routes.id }).from(routes).where(filtered).limit(1)).length > 0;
}

/** Counts the next events by connection. A connection can be listed more than once. */
export async function countNextEvents(db: Executor, scope: ReplayScope, after: string): Promise<ReplayCount> {
  if (await dependsOnBodies(db, scope)) {
    const { matching, cursor } = await nextEvents(db, scope, after, { lock: false });
    return { counts: matching.map(({ connectionId }) => ({ connectionId, count: 1 })), cursor };
  }
  const { condition, end } = await nextRange(db, scope, after, COUNT_STEP);
  const groups = await db
    .select({ connectionId: events.connectionId, type: events.type, eventTypes: routes.eventTypes, count: count() })
    .from(events)
    .leftJoin(routes, routeOfEvent(scope.destinationId))
    .where(condition)
    .groupBy(events.connectionId, events.type, routes.id);
  const taken = groups.filter(
    ({ type, eventTypes }) =>
      !scope.onlyRouted || !eventTypes?.length || eventTypes.some((pattern) => matchesGlob(pattern, type)),
  );
  return { counts: taken.map((group) => ({ connectionId: group.connectionId!, count: group.count })), cursor: end };
}

/** Counts in steps until all is counted or `withinMs` has passed. It always takes one step. */
export async function countReplay(db: Executor, scope: ReplayScope, withinMs: number) {
  const deadline = performance.now() + withinMs;
  const byConnection = new Map<string, number>();
  let total = 0;
  let cursor: string | null = "";
  do {
    const step: ReplayCount = await countNextEvents(db, scope, cursor);
    for (const { connectionId, count } of step.counts) {
      byConnection.set(connectionId, (byConnection.get(connectionId) ?? 0) + count);
      total += count;
    }
    cursor = step.cursor;
  } while (cursor !== null && performance.now() < deadline);
  return { total, byConnection, cursor };
}
