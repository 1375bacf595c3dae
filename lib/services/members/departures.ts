import { and, desc, eq, inArray, isNotNull, isNull, notInArray, or, sql, type SQL } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { apiKeys, auditEntries, departures, destinations, routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { softDeleteDestination } from "@/lib/delivery/delete-destination";
import { audit } from "../audit/record";
import { byId, idInput } from "../input";
import { revokeKeysWhere } from "../keys/revoke";
import { selectRoutes } from "../routes/view";
import { service } from "../service";

// Who made what is read from the audit log, which lasts as long as the team.

const { action, actorId, detail, subjectId } = auditEntries;

/** The entries in which someone chose where a destination's events go. */
const choseTarget = or(
  inArray(action, ["destination.created", "listener.created", "listener.resumed"]),
  and(eq(action, "destination.updated"), sql`${detail} ->> 'target' is not null`),
);

/** The entries in which someone saved a route's transform, which can set a request's path and headers. */
const savedTransform = and(eq(action, "route.updated"), sql`${detail} -> 'fields' @> '"transform"'`);

/**
 * Finds the keys that a person made, the destinations that they or those keys made or pointed somewhere else, and
 * their routes to other destinations.
 */
async function leftBehindBy(db: TeamDb, userId: string, now: Date) {
  const keyIds = db.select({ subjectId }, auditEntries, eq(actorId, userId), eq(action, "key.created"));
  const { id, name, hint, lastUsedAt, revokedAt, expiresAt } = apiKeys;
  const made = await db.select({ id, name, hint, lastUsedAt, revokedAt, expiresAt }, apiKeys, inArray(id, keyIds));
  const actors = [userId, ...made.map((key) => key.id)];
  const destinationIds = db.select({ subjectId }, auditEntries, inArray(actorId, actors), choseTarget);
  const routeIn = (entries: SQL | undefined) =>
    inArray(routes.id, db.select({ subjectId }, auditEntries, inArray(actorId, actors), entries));
  const theirRoutes = await selectRoutes(
    db,
    or(routeIn(eq(action, "route.created")), and(routeIn(savedTransform), isNotNull(routes.transform))),
    notInArray(routes.destinationId, destinationIds),
  ).orderBy(routes.id);
  return {
    routes: theirRoutes.map(({ id, connectionId, connectionName, destinationId, destinationName, transform }) => {
      return { id, connectionId, connectionName, destinationId, destinationName, hasTransform: transform !== null };
    }),
    keys: made.filter((key) => key.revokedAt === null && (key.expiresAt === null || key.expiresAt > now)),
    destinations: await db
      .select(
        { id: destinations.id, name: destinations.name, type: destinations.type, target: destinations.target },
        destinations,
        inArray(destinations.id, destinationIds),
        isNull(destinations.deletedAt),
      )
      .orderBy(destinations.id),
  };
}

const countOf = (left: Awaited<ReturnType<typeof leftBehindBy>>) =>
  left.keys.length + left.destinations.length + left.routes.length;

/** Any further departures are listed once these have been reviewed. */
const MAX_LISTED = 20;

/** Lists the people who have gone or lost their role and left something behind, latest first. */
export const listDepartures = service({
  role: "admin",
  changesNoSettings: true,
  input: z.strictObject({}),
  async run({ db, hub }) {
    const { userId, email, reason, createdAt } = departures;
    const rows = await db.select({ id: userId, email, reason, createdAt }, departures).orderBy(desc(createdAt));
    const open = [];
    for (const row of rows) {
      const left = await leftBehindBy(db, row.id, hub.clock());
      if (countOf(left) > 0) open.push({ ...row, ...left });
      // Most people leave nothing. Their rows are dropped here, so that they are not looked into on every page.
      else await db.delete(departures, eq(userId, row.id));
      if (open.length === MAX_LISTED) break;
    }
    return open;
  },
});

export type Departure = Awaited<ReturnType<typeof listDepartures>>[number];

/** Revokes the chosen keys, deletes the chosen destinations, listeners and routes, and keeps the rest of what a person made. */
export const reviewDeparture = service({
  role: "admin",
  input: byId.extend({ end: z.array(idInput).max(20_000, "is too long").default([]) }),
  run: ({ db, hub, actor }, { id, end }) =>
    db.transaction(async (tx) => {
      const [departure] = await tx.delete(departures, eq(departures.userId, id)).returning();
      if (!departure) throw notFound("departure to review");
      const left = await leftBehindBy(tx, id, hub.clock());
      const chosen = new Set(end);
      const keyIds = left.keys.map((key) => key.id).filter((keyId) => chosen.has(keyId));
      await revokeKeysWhere(tx, actor, inArray(apiKeys.id, keyIds), hub.clock());
      const ended = left.destinations.filter((destination) => chosen.has(destination.id));
      for (const destination of ended) {
        await tx.find(destinations, eq(destinations.id, destination.id), { lock: true });
        await softDeleteDestination(hub, tx, destination.id);
        await audit(tx, actor, "destination.deleted", destination.id, { name: destination.name });
      }
      const endedRoutes = left.routes.filter((route) => chosen.has(route.id));
      for (const { id: routeId, connectionId, destinationId } of endedRoutes) {
        await tx.update(routes, { deletedAt: hub.clock() }, eq(routes.id, routeId), isNull(routes.deletedAt));
        await audit(tx, actor, "route.deleted", routeId, { connectionId, destinationId });
      }
      const endedCount = keyIds.length + ended.length + endedRoutes.length;
      await audit(tx, actor, "member.departure_reviewed", id, {
        email: departure.email,
        ended: endedCount,
        kept: countOf(left) - endedCount,
      });
    }),
});
