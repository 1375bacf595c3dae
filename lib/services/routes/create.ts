import { and, eq, inArray, isNull } from "drizzle-orm";
import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import { MAX_ROUTES_AT_ONCE } from "@/lib/base/limits";
import { routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { audit } from "../audit/record";
import { findConnection } from "../connections/read";
import type { ConnectionRow } from "../connections/view";
import type { Actor, TeamContext } from "../context";
import { findDestination } from "../destinations/read";
import type { DestinationRow } from "../destinations/view";
import { idInput } from "../input";
import { service } from "../service";
import { requireRoomForRoute } from "../team-limits";
import { checkFormat, checkSynchronous, checkTransform } from "./check";
import { checkPacing, routeInput, type RouteInput } from "./fields";
import { selectRoutes, type RouteView } from "./view";

/**
 * Inserts a route and returns its id. The caller must hold the locks of the connection and the destination, so that
 * neither is deleted in the meantime and the pair gets only one route.
 */
export async function insertRoute(
  tx: TeamDb,
  actor: Actor,
  [connection, destination]: [ConnectionRow, DestinationRow],
  input: RouteInput = {},
): Promise<string> {
  const pair = { connectionId: connection.id, destinationId: destination.id };
  const existing = await tx.find(
    routes,
    and(eq(routes.connectionId, connection.id), eq(routes.destinationId, destination.id), isNull(routes.deletedAt)),
  );
  if (existing) {
    const message = `${connection.name} already has a route to ${destination.name} (${existing.id}). Change that one.`;
    throw new AppError("conflict", message, "destinationId");
  }
  await requireRoomForRoute(tx, connection);
  checkFormat(input, destination);
  checkPacing(input);
  if (input.synchronous) await checkSynchronous(tx, connection, destination);
  const id = newId("rte");
  await tx.insert(routes, { ...input, ...pair, id });
  await audit(tx, actor, "route.created", id, pair);
  return id;
}

async function createAll(
  context: TeamContext,
  connectionIds: string[],
  { destinationId, ...input }: RouteInput & { destinationId: string },
): Promise<RouteView[]> {
  const { db, actor } = context;
  await checkTransform(context, input.transform);
  return db.transaction(async (tx) => {
    // Every caller takes its locks in this order, which prevents deadlocks.
    const connections: ConnectionRow[] = [];
    for (const id of connectionIds.toSorted()) connections.push(await findConnection(tx, id, { lock: true }));
    const destination = await findDestination(tx, destinationId, { lock: true });
    const ids: string[] = [];
    for (const connection of connections) ids.push(await insertRoute(tx, actor, [connection, destination], input));
    const created = await selectRoutes(tx, inArray(routes.id, ids));
    return connectionIds.map((id) => created.find((route) => route.connectionId === id)!);
  });
}

export const createRoute = service({
  role: "member",
  input: z.strictObject({ connectionId: idInput, destinationId: idInput, ...routeInput.shape }),
  run: async (context, { connectionId, ...input }) => (await createAll(context, [connectionId], input))[0]!,
});

export const connectionIdsInput = z
  .array(idInput, "must be a list of ids")
  .min(1, "must name at least one connection")
  .max(MAX_ROUTES_AT_ONCE, `must name at most ${MAX_ROUTES_AT_ONCE} connections`)
  .refine((ids) => new Set(ids).size === ids.length, "must not name a connection twice");

/** Creates the same route from several connections in one transaction: either all are created or none is. */
export const createRoutes = service({
  role: "member",
  input: z.strictObject({ connectionIds: connectionIdsInput, destinationId: idInput, ...routeInput.shape }),
  run: async (context, { connectionIds, ...input }) => ({ data: await createAll(context, connectionIds, input) }),
});
