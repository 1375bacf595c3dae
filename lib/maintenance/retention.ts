import { and, gt, inArray, isNull, lt, sql } from "drizzle-orm";
import { DAY, later } from "@/lib/base/clock";
import { firstIdAt } from "@/lib/base/ids";
import { stepEach } from "@/lib/base/loop";
import type { Core } from "@/lib/db/core";
import { events, teams } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { eraseEvents } from "./erase";

export const PRUNE_STEP = 500;

const nothingWaits = sql`not exists (
  select from deliveries d join delivery_queue q on q.delivery_id = d.id where d.event_id = events.id offset 0)`;

/** Where each team's pass has got to, so that old events that still wait are looked at once in a pass. */
const passes = new WeakMap<Core, Map<string, string>>();

/** Gives the last event that it looked at, or undefined when the pass is over. */
async function pruneTeam(db: TeamDb, after: string, before: string): Promise<string | undefined> {
  const old = await db
    .select({ id: events.id, free: sql<boolean>`${nothingWaits}` }, events, gt(events.id, after), lt(events.id, before))
    .orderBy(events.id)
    .limit(PRUNE_STEP);
  const ids = old.flatMap(({ id, free }) => (free ? id : []));
  if (ids.length > 0) {
    await db.transaction(async (tx) => {
      // Whatever queues an old event holds a lock on it, so a second look, after our own lock, misses none.
      const locked = await tx
        .select({ id: events.id }, events, inArray(events.id, ids))
        .for("update", { skipLocked: true });
      const free = await tx.select(
        { id: events.id },
        events,
        inArray(
          events.id,
          locked.map(({ id }) => id),
        ),
        nothingWaits,
      );
      await eraseEvents(
        tx,
        free.map(({ id }) => id),
      );
    });
  }
  return old.length === PRUNE_STEP ? old.at(-1)!.id : undefined;
}

/** One small step for each team that has events past its retention. True while any has more. */
export async function pruneEvents(core: Core): Promise<boolean> {
  const pass = passes.get(core);
  const now = core.clock();
  const oldest = sql`(select received_at from events where team_id = teams.id order by id limit 1)`;
  const overdue = sql`${oldest} < ${now.toISOString()}::timestamptz - ${teams.retentionDays} * interval '24 hours'`;
  const due = await core.db
    .select({ id: teams.id, days: teams.retentionDays })
    .from(teams)
    .where(and(isNull(teams.deletedAt), overdue));
  const next = new Map<string, string>();
  passes.set(core, next);
  return stepEach(due, async ({ id, days }) => {
    const before = firstIdAt("evt", later(now, -days * DAY));
    const cursor = await pruneTeam(new TeamDb(core.db, id), pass?.get(id) ?? "", before);
    if (cursor) next.set(id, cursor);
    return cursor !== undefined;
  });
}
