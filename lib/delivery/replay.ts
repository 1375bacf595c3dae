import { and, count, eq, sql, type SQL } from "drizzle-orm";
import type { Executor } from "@/lib/db/client";
import { events, replays } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { EventFilter } from "@/lib/domain/enums";
import { eventConditions } from "@/lib/events/filter";

/**
 * Selects the events that a replay covers. Only webhooks are replayed: a test event goes only where it was sent, and
 * a synchronous hook is of no use once the vendor has stopped waiting.
 */
export const replayCondition = async (db: Executor, teamId: string, filter: EventFilter): Promise<SQL | undefined> =>
  and(await eventConditions(db, teamId, filter), eq(events.kind, "webhook"));

export async function countReplay(db: Executor, teamId: string, filter: EventFilter): Promise<number> {
  const [row] = await db
    .select({ total: count() })
    .from(events)
    .where(await replayCondition(db, teamId, filter));
  return row!.total;
}

export async function runningReplays(db: Executor): Promise<string[]> {
  const rows = await db.select({ id: replays.id }).from(replays).where(eq(replays.status, "running"));
  return rows.map(({ id }) => id);
}

/**
 * Cancels a replay. Each delivery that it has queued, and that is not being attempted, goes back to its earlier status.
 * A delivery that the replay created is cancelled.
 */
export async function cancelReplay(tx: TeamDb, id: string): Promise<void> {
  await tx.update(
    replays,
    { status: "cancelled", finishedAt: sql`now()` },
    eq(replays.id, id),
    eq(replays.status, "running"),
  );
  await tx.unscoped.execute(sql`
    with unsent as materialized (
      select delivery_id as id, coalesce(prior_status, 'cancelled') as prior,
        resends > 0 or coalesce(prior_status in ('pending', 'retrying'), false) as stays
      from delivery_queue where replay_id = ${id} and team_id = ${tx.teamId} and lease is null
      order by delivery_id for update
    ), dequeued as (
      delete from delivery_queue using unsent where delivery_id = id and not stays
    ), left_in_queue as (
      update delivery_queue set replay_id = null from unsent where delivery_id = id and stays
    ), restored as (
      update deliveries d set status = prior, updated_at = now()
      from unsent where d.id = unsent.id and status = 'pending' and prior not in ('pending', 'retrying')
    )
    update replays set queued = queued - (select count(*) from unsent) where id = ${id} and team_id = ${tx.teamId}`);
}
