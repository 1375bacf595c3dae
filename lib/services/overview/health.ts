import { and, desc, eq, gt, inArray, isNull, ne, not, or, sql, type SQLWrapper } from "drizzle-orm";
import { DAY, MINUTE } from "@/lib/base/clock";
import {
  connectionActivity,
  connections,
  connectionSecrets,
  deliveries,
  destinations,
  rejections,
  routes,
} from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { backlogIsGrowing, destinationIsFailing, failingTransforms } from "@/lib/delivery/failing";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";
import { refusedRecently } from "@/lib/events/quota";
import { isReady } from "@/lib/providers/readiness";
import { mayBeGenuine } from "../rejections/select";
import { compareNames } from "./numbered-pages";
import { CONNECTION_HEALTHS, DESTINATION_HEALTHS } from "./view";

/** Like SQL's `exists`, but forces one lookup per row. For `exists`, the planner may scan the whole other table. */
const hasRow = (query: { limit(count: number): SQLWrapper }) => sql<boolean>`${query.limit(1)} is not null`;

/** Returns the first health state that applies. `healths` is ordered worst first. */
const worst = <Health extends string>(healths: readonly Health[], applies: Record<Health, boolean>): Health =>
  healths.find((health) => applies[health])!;

const worstFirst = <Row extends { health: string; name: string }>(healths: readonly string[], rows: Row[]) =>
  rows.toSorted((a, b) => healths.indexOf(a.health) - healths.indexOf(b.health) || compareNames(a.name, b.name));

/**
 * Which connections to read. `rejected` reads only those with a rejection or a refusal, which are usually few. A list
 * of ids reads just those.
 */
export type ConnectionScope = "all" | "rejected" | string[];

const timeOf = (query: SQLWrapper) => sql`${query}`.mapWith((text): Date | null => new Date(text));

function readConnectionRows(db: TeamDb, now: Date, scope: ConnectionScope) {
  const { id, name, provider, options, toleranceSeconds, unsigned, silenceMinutes, createdAt } = connections;
  const { unscoped } = db;
  const rejectionsWhere = (condition: SQLWrapper) =>
    unscoped
      .select({ at: rejections.receivedAt })
      .from(rejections)
      .where(and(eq(rejections.connectionId, id), condition));
  const secrets = connectionSecrets;
  const liveSecrets = unscoped
    .select({ id: secrets.id })
    .from(secrets)
    .where(and(eq(secrets.connectionId, id), or(isNull(secrets.expiresAt), gt(secrets.expiresAt, now))));
  const liveRoutes = unscoped
    .select({ id: routes.id })
    .from(routes)
    .where(and(eq(routes.connectionId, id), isNull(routes.deletedAt)));
  const latest = (condition: SQLWrapper) =>
    rejectionsWhere(sql`${rejections.state} <> 'held' and ${condition}`)
      .orderBy(desc(rejections.id))
      .limit(1);
  const lastRejection = latest(mayBeGenuine);
  const fields = {
    ...{ id, name, provider, options, toleranceSeconds, unsigned, silenceMinutes, createdAt },
    lastEventAt: connectionActivity.lastEventAt,
    lastRejectedAt: timeOf(lastRejection),
    lastUnsignedAt: timeOf(latest(not(mayBeGenuine))),
    refusedRecently: refusedRecently(now),
    lastRefusal: connectionActivity.lastRefusal,
    hasCredentials: sql<boolean>`${connections.sealedCredentials} is not null`,
    hasSecret: hasRow(liveSecrets),
    holding: hasRow(rejectionsWhere(sql`${rejections.state} = 'held'`)),
    routed: hasRow(liveRoutes),
  };
  return db
    .select(
      fields,
      connections,
      isNull(connections.deletedAt),
      scope === "rejected" ? sql`(${lastRejection} is not null or ${refusedRecently(now)})` : undefined,
      Array.isArray(scope) ? inArray(id, scope) : undefined,
    )
    .leftJoin(connectionActivity, eq(connectionActivity.connectionId, id));
}

export async function readConnections(db: TeamDb, now: Date, scope: ConnectionScope, teamIsRefusing: boolean) {
  const rows = (await readConnectionRows(db, now, scope)).map((row) => {
    const { lastEventAt, lastRejectedAt, silenceMinutes } = row;
    const ago = (time: Date) => now.getTime() - time.getTime();
    const ready = isReady(row);
    // One rejection that may be genuine is enough. The state lasts for a day, and beyond that until an event is accepted.
    const rejecting =
      lastRejectedAt !== null && (ago(lastRejectedAt) < DAY || !lastEventAt || lastEventAt < lastRejectedAt);
    const getsUnsigned = row.lastUnsignedAt !== null && ago(row.lastUnsignedAt) < DAY;
    const health = worst(CONNECTION_HEALTHS, {
      refusing: teamIsRefusing || row.refusedRecently,
      rejecting,
      awaiting_secret: !ready,
      silent: silenceMinutes !== null && ago(lastEventAt ?? row.createdAt) > silenceMinutes * MINUTE,
      unrouted: !row.routed,
      idle: lastEventAt === null,
      healthy: true,
    });
    return { ...row, ready, rejecting, getsUnsigned, health };
  });
  return worstFirst(CONNECTION_HEALTHS, rows);
}

/** A route whose transform keeps failing. `error` and `eventId` are null once the event that failed last is erased. */
export interface FailingTransform {
  routeId: string;
  connectionName: string;
  error: string | null;
  eventId: string | null;
}

/**
 * Which destinations to read. `watched` leaves out listeners, because deliveries that wait or fail on a developer's
 * machine are not a problem for the team. A list of ids reads just those.
 */
export type DestinationScope = "all" | "watched" | string[];

export async function readDestinations(db: TeamDb, now: Date, scope: DestinationScope) {
  const { id, name, type, target, status, statusReason, consecutiveFailures, lastError, lastSuccessAt } = destinations;
  const deadLetters = db.unscoped
    .select({ at: deliveries.updatedAt })
    .from(deliveries)
    .where(and(eq(deliveries.destinationId, id), sql`${deliveries.status} = 'failed'`, NOT_AN_ALERT))
    .orderBy(desc(deliveries.updatedAt));
  const fields = {
    ...{ id, name, type, target, status, statusReason, consecutiveFailures, lastError, lastSuccessAt },
    unconfirmed: sql<boolean>`${destinations.confirmationHash} is not null`,
    lastDeadLetterAt: timeOf(deadLetters.limit(1)),
    recentAttempts: destinations.recentAttempts,
    attemptsFail: sql<boolean>`coalesce(${destinationIsFailing("destinations", now)}, false)`,
    backlogIsGrowing: sql<boolean>`${backlogIsGrowing("destinations", now)}`,
    failingTransform: sql<FailingTransform | null>`(
      select json_build_object('routeId', route.id, 'error', attempt.error, 'eventId', attempt.event_id,
        'connectionName', (select name from connections where id = route.connection_id))
      from ${failingTransforms(sql`destinations.id`, now)} order by failing.last_failure_at desc limit 1)`,
  };
  const wanted = [
    isNull(destinations.deletedAt),
    scope === "watched" ? ne(type, "listener") : undefined,
    Array.isArray(scope) ? inArray(id, scope) : undefined,
  ];
  const rows = (await db.select(fields, destinations, ...wanted)).map((row) => ({
    ...row,
    health: worst(DESTINATION_HEALTHS, {
      disabled: row.status === "disabled",
      suspended: row.status === "suspended",
      failing: row.attemptsFail || (row.status === "active" && row.failingTransform !== null),
      unconfirmed: row.unconfirmed,
      paused: row.status === "paused",
      idle: row.lastSuccessAt === null,
      healthy: true,
    }),
  }));
  return worstFirst(DESTINATION_HEALTHS, rows);
}

export type ConnectionState = Awaited<ReturnType<typeof readConnections>>[number];
export type DestinationState = Awaited<ReturnType<typeof readDestinations>>[number];
