import { eq } from "drizzle-orm";
import { deliveries, destinations, events, rejections, routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";

/**
 * Finds the connections that the thing with this id belongs to. A key that is limited to some connections may use the
 * thing only if there is at least one, and all are among its own. Null stands for what belongs to the whole team.
 */
export type ConnectionsOf = (db: TeamDb, id: string) => Promise<(string | null)[]>;

const idsIn = (rows: { connectionId: string | null }[]) => rows.map((row) => row.connectionId);

const ofRowIn =
  (table: typeof events | typeof rejections | typeof routes): ConnectionsOf =>
  async (db, id) =>
    idsIn(await db.select({ connectionId: table.connectionId }, table, eq(table.id, id)));

export const CONNECTIONS_OF = {
  connection: async (_db, id) => [id],
  event: ofRowIn(events),
  rejection: ofRowIn(rejections),
  route: ofRowIn(routes),
  async delivery(db, id) {
    const rows = db.select({ connectionId: events.connectionId }, deliveries, eq(deliveries.id, id));
    return idsIn(await rows.innerJoin(events, eq(events.id, deliveries.eventId)));
  },
  /** Deleted routes count too, because their deliveries may still be waiting. */
  async destination(db, id) {
    const destination = await db.find(destinations, eq(destinations.id, id));
    if (!destination || destination.receivesAlerts) return [null];
    return idsIn(await db.select({ connectionId: routes.connectionId }, routes, eq(routes.destinationId, id)));
  },
} satisfies Record<string, ConnectionsOf>;
