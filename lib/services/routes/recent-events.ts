import { desc, eq, inArray, isNull } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { connections, events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { loadEventViews } from "@/lib/events/stored-event";
import type { EventView } from "@/lib/rules/event-view";

export const RECENT_EVENTS = 20;

/**
 * Loads the latest events of these connections, newest first. It returns fewer if their bodies together would exceed
 * `MAX_BODY_BYTES`. The event `firstId`, which must be one of theirs, comes first however old it is.
 */
export async function recentEvents(db: TeamDb, connectionIds: string[], firstId?: string): Promise<EventView[]> {
  const requested = [inArray(connections.id, connectionIds), isNull(connections.deletedAt)];
  const found = await db.select({ id: connections.id }, connections, ...requested);
  if (found.length < connectionIds.length) throw notFound("connection");
  // The lateral join reads each connection's latest events separately, so that finding a quiet connection's does not
  // scan a busy one's.
  const perConnection = db
    .select({ id: events.id, size: events.size }, events, eq(events.connectionId, connections.id))
    .orderBy(desc(events.id))
    .limit(RECENT_EVENTS)
    .as("per_connection");
  const latest = await db
    .select({ id: perConnection.id, size: perConnection.size }, connections, ...requested)
    .crossJoinLateral(perConnection)
    .orderBy(desc(perConnection.id))
    .limit(RECENT_EVENTS);
  const first =
    firstId === undefined
      ? []
      : await db.select(
          { id: events.id, size: events.size },
          events,
          eq(events.id, firstId),
          inArray(events.connectionId, connectionIds),
        );
  if (firstId !== undefined && first.length === 0) throw notFound("event");
  const wanted = [...first, ...latest.filter(({ id }) => id !== firstId)].slice(0, RECENT_EVENTS);
  let bytes = 0;
  const ids: string[] = [];
  for (const { id, size } of wanted) {
    bytes += size;
    if (bytes > MAX_BODY_BYTES) break;
    ids.push(id);
  }
  return loadEventViews(db.unscoped, db.teamId, ids);
}
