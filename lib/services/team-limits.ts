import { and, eq, isNull, sql } from "drizzle-orm";
import { AppError } from "@/lib/base/errors";
import { connections, destinations, routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";

export const MAX_CONNECTIONS = 10_000;
export const MAX_DESTINATIONS = 10_000;
export const MAX_ROUTES_PER_CONNECTION = 500;

const PER_TEAM = {
  connections: { table: connections, max: MAX_CONNECTIONS },
  destinations: { table: destinations, max: MAX_DESTINATIONS },
};

const limitReached = (owner: string, max: number, what: string) =>
  new AppError(
    "conflict",
    `${owner} has reached the limit of ${max.toLocaleString("en-US")} ${what}. Delete one first.`,
  );

/** Throws if the team may have no more of these. Call it in the transaction that inserts one, just before the insert. */
export async function requireRoomFor(tx: TeamDb, what: keyof typeof PER_TEAM): Promise<void> {
  const { table, max } = PER_TEAM[what];
  // Concurrent inserts take turns, so that they cannot all take the last place.
  await tx.unscoped.execute(sql`select pg_advisory_xact_lock(hashtextextended(${`${what} of ${tx.teamId}`}, 0))`);
  const count = await tx.unscoped.$count(table, and(eq(table.teamId, tx.teamId), isNull(table.deletedAt)));
  if (count >= max) throw limitReached("This team", max, what);
}

/** Throws if the connection may have no more routes. The caller must hold the connection's lock. */
export async function requireRoomForRoute(tx: TeamDb, connection: { id: string; name: string }): Promise<void> {
  const count = await tx.unscoped.$count(routes, and(eq(routes.connectionId, connection.id), isNull(routes.deletedAt)));
  if (count >= MAX_ROUTES_PER_CONNECTION) throw limitReached(connection.name, MAX_ROUTES_PER_CONNECTION, "routes");
}
