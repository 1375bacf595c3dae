import { and, desc, eq, isNull, sql } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { byId, idInput } from "../input";
import { pageInput, pageOf, pastCursor, type Page } from "../paging";
import { service } from "../service";
import { selectRoutes, type RouteView } from "./view";

type RouteRow = typeof routes.$inferSelect;

/** Loads a route, or throws `not_found` if it is missing or deleted. */
export async function findRoute(db: TeamDb, id: string, options?: { lock: boolean }): Promise<RouteRow> {
  const row = await db.find(routes, and(eq(routes.id, id), isNull(routes.deletedAt)), options);
  if (!row) throw notFound("route");
  return row;
}

export async function readRoute(db: TeamDb, id: string): Promise<RouteView> {
  const [route] = await selectRoutes(db, eq(routes.id, id));
  if (!route) throw notFound("route");
  return route;
}

export const getRoute = service({ role: "viewer", input: byId, run: ({ db }, { id }) => readRoute(db, id) });

export const listRoutes = service({
  role: "viewer",
  input: z.strictObject({ ...pageInput("rte"), connectionId: idInput.optional(), destinationId: idInput.optional() }),
  async run({ db }, { limit, cursor, connectionId, destinationId }): Promise<Page<RouteView>> {
    const rows = await selectRoutes(
      db,
      connectionId === undefined ? undefined : eq(routes.connectionId, connectionId),
      destinationId === undefined ? undefined : eq(routes.destinationId, destinationId),
      pastCursor(routes.id, cursor),
    )
      .orderBy(desc(routes.id))
      .limit(limit + 1);
    return pageOf(rows, limit);
  },
});

/**
 * Describes the routes that were created in one step with this one, which have the same destination and the creation
 * time of their transaction. Returns undefined if they have been deleted.
 */
export const getCreatedTogether = service({
  role: "viewer",
  input: byId,
  async run({ db }, { id }) {
    const together = await selectRoutes(
      db,
      sql`(${routes.destinationId}, ${routes.createdAt}) = (select destination_id, created_at from routes where id = ${id})`,
    );
    if (!together[0]) return undefined;
    const { destinationId, destinationName } = together[0];
    return { destinationId, destinationName, connectionIds: together.map(({ connectionId }) => connectionId) };
  },
});
