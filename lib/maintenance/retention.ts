import { and, gt, inArray, isNull, lt, sql } from "drizzle-orm";
import { DAY, later, type Clock } from "@/lib/base/clock";
import { firstIdAt } from "@/lib/base/ids";
import { stepEach } from "@/lib/base/loop";
import type { Database } from "@/lib/db/client";
import { events, teams } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { eraseEvents } from "./erase";

export interface RetentionDeps {
  db: Database;
  clock: Clock;
}

export const PRUNE_STEP = 500;

const noQueuedDelivery = sql`not exists (
  select from deliveries d join delivery_queue q on q.delivery_id = d.id where d.event_id = events.id offset 0)`;

/**
 * The last event id that was examined for each team, saved between calls. Without it, every batch would start with the
 * same old events that cannot be pruned yet. It is keyed by the `deps` object, so a caller must pass the same object
 * each time.
 */
const cursorsByDeps = new WeakMap<RetentionDeps, Map<string, string>>();

/**
 * Erases one batch of a team's events with ids between `after` and `before`, except those with a queued delivery.
 * Returns the id to continue after, or undefined if it reached the end.
 */
async function pruneTeam(db: TeamDb, after: string, before: string): Promise<string | undefined> {
  const old = await db
    .select(
      { id: events.id, prunable: sql<boolean>`${noQueuedDelivery}` },
      events,
      gt(events.id, after),
      lt(events.id, before),
    )
    .orderBy(events.id)
    .limit(PRUNE_STEP);
  const ids = old.flatMap(({ id, prunable }) => (prunable ? id : []));
  if (ids.length > 0) {
    await db.transaction(async (tx) => {
      // Any code that queues a delivery for an old event locks the event first. So checking again, once we hold the
      // lock, cannot miss a new delivery.
      const locked = await tx
        .select({ id: events.id }, events, inArray(events.id, ids))
        .for("update", { skipLocked: true });
      const prunable = await tx.select(
        { id: events.id },
        events,
        inArray(
          events.id,
          locked.map(({ id }) => id),
        ),
        noQueuedDelivery,
      );
      await eraseEvents(
        tx,
        prunable.map(({ id }) => id),
      );
    });
  }
  return old.length === PRUNE_STEP ? old.at(-1)!.id : undefined;
}

/** Erases one batch for each team that has events older than its retention period. Returns true if any has more. */
export async function pruneEvents(deps: RetentionDeps): Promise<boolean> {
  const cursors = cursorsByDeps.get(deps);
  const now = deps.clock();
  const oldest = sql`(select received_at from events where team_id = teams.id order by id limit 1)`;
  const overdue = sql`${oldest} < ${now.toISOString()}::timestamptz - ${teams.retentionDays} * interval '24 hours'`;
  const due = await deps.db
    .select({ id: teams.id, days: teams.retentionDays })
    .from(teams)
    .where(and(isNull(teams.deletedAt), overdue));
  const nextCursors = new Map<string, string>();
  cursorsByDeps.set(deps, nextCursors);
  return stepEach(due, async ({ id, days }) => {
    const before = firstIdAt("evt", later(now, -days * DAY));
    const cursor = await pruneTeam(new TeamDb(deps.db, id), cursors?.get(id) ?? "", before);
    if (cursor) nextCursors.set(id, cursor);
    return cursor !== undefined;
  });
}
