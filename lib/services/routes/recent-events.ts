import { desc, eq, inArray, isNull } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { connections, events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { loadEventViews } from "@/lib/events/stored-event";
import type { EventView } from "@/lib/rules/event-view";

export const RECENT_EVENTS = 20;

/** The latest events of these connections, newest first: fewer, where together they would outweigh one largest body. */
export async function recentEvents(db: TeamDb, connectionIds: string[]): Promise<EventView[]> {
  const named = [inArray(connections.id, connectionIds), isNull(connections.deletedAt)];
  const found = await db.select({ id: connections.id }, connections, ...named);
  if (found.length < connectionIds.length) throw notFound("connection");
  // Read for each connection, so that a quiet one costs no walk through the events of a busy one.
  const ofEach = db
    .select({ id: events.id, size: events.size }, events, eq(events.connectionId, connections.id))
    .orderBy(desc(events.id))
    .limit(RECENT_EVENTS)
    .as("of_each");
  const latest = await db
    .select({ id: ofEach.id, size: ofEach.size }, connections, ...named)
    .crossJoinLateral(ofEach)
    .orderBy(desc(ofEach.id))
    .limit(RECENT_EVENTS);
  let bytes = 0;
  const ids = latest.filter(({ size }) => (bytes += size) <= MAX_BODY_BYTES).map(({ id }) => id);
  return loadEventViews(db.unscoped, db.teamId, ids);
}
