import { and, desc, eq, gt, isNull, ne, or, sql, type SQLWrapper } from "drizzle-orm";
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
import { NOT_AN_ALERT } from "@/lib/events/alert-events";
import { acceptsCredentialsAlone } from "../connections/provider-rules";
import { CONNECTION_HEALTHS, DESTINATION_HEALTHS } from "./view";

/** A look-up for each row. The planner may answer `exists` by reading the whole of the other table. */
const any = (query: { limit(count: number): SQLWrapper }) => sql<boolean>`${query.limit(1)} is not null`;

/** The first state that holds, which is the worst. */
const worst = <Health extends string>(healths: readonly Health[], holds: Record<Health, boolean>): Health =>
  healths.find((health) => holds[health])!;

const worstFirst = <Row extends { health: string; name: string }>(healths: readonly string[], rows: Row[]) =>
  rows.toSorted((a, b) => healths.indexOf(a.health) - healths.indexOf(b.health) || a.name.localeCompare(b.name));

/** `rejected` leaves out the connections that have no rejection, which most have not. */
export type Among = "all" | "rejected";

function readConnectionRows(db: TeamDb, now: Date, among: Among) {
  const { id, name, provider, options, toleranceSeconds, unsigned, silenceMinutes, createdAt } = connections;
  const { unscoped } = db;
  const kept = (condition: SQLWrapper) =>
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
  const lastRejection = kept(ne(rejections.state, "held")).orderBy(desc(rejections.id)).limit(1);
  const fields = {
    ...{ id, name, provider, options, toleranceSeconds, unsigned, silenceMinutes, createdAt },
    lastEventAt: connectionActivity.lastEventAt,
    lastRejectedAt: sql`${lastRejection}`.mapWith((text): Date | null => new Date(text)),
    hasCredentials: sql<boolean>`${connections.sealedCredentials} is not null`,
    hasSecret: any(liveSecrets),
    holding: any(kept(sql`${rejections.state} = 'held'`)),
    routed: any(liveRoutes),
  };
  return db
    .select(
      fields,
      connections,
      isNull(connections.deletedAt),
      among === "all" ? undefined : sql`${lastRejection} is not null`,
    )
    .leftJoin(connectionActivity, eq(connectionActivity.connectionId, id));
}

export async function readConnections(db: TeamDb, now: Date, among: Among) {
  const rows = (await readConnectionRows(db, now, among)).map((row) => {
    const { lastEventAt, lastRejectedAt, silenceMinutes } = row;
    const ago = (time: Date) => now.getTime() - time.getTime();
    const ready = row.unsigned || row.hasSecret || (row.hasCredentials && acceptsCredentialsAlone(row));
    const health = worst(CONNECTION_HEALTHS, {
      // One rejection is enough. It counts for a day, and after that until a request passes.
      rejecting: lastRejectedAt !== null && (ago(lastRejectedAt) < DAY || !lastEventAt || lastEventAt < lastRejectedAt),
      awaiting_secret: !ready,
      silent: silenceMinutes !== null && ago(lastEventAt ?? row.createdAt) > silenceMinutes * MINUTE,
      unrouted: !row.routed,
      idle: lastEventAt === null,
      healthy: true,
    });
    return { ...row, ready, health };
  });
  return worstFirst(CONNECTION_HEALTHS, rows);
}

export async function readDestinations(db: TeamDb) {
  const { id, name, status, statusReason, consecutiveFailures, lastError, lastSuccessAt } = destinations;
  const dead = db.unscoped
    .select({ at: deliveries.updatedAt })
    .from(deliveries)
    .where(and(eq(deliveries.destinationId, id), sql`${deliveries.status} = 'failed'`, NOT_AN_ALERT))
    .orderBy(desc(deliveries.updatedAt));
  const fields = {
    ...{ id, name, status, statusReason, consecutiveFailures, lastError, lastSuccessAt },
    unconfirmed: sql<boolean>`${destinations.confirmationHash} is not null`,
    hasDeadLetters: any(dead),
  };
  // What a developer's machine leaves waiting or fails is no problem of the team's.
  const watched = [isNull(destinations.deletedAt), ne(destinations.type, "listener")];
  const rows = (await db.select(fields, destinations, ...watched)).map((row) => ({
    ...row,
    health: worst(DESTINATION_HEALTHS, {
      disabled: row.status === "disabled",
      suspended: row.status === "suspended",
      failing: row.status === "active" && row.consecutiveFailures > 0,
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
