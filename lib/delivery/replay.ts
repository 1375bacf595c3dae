import { and, count, eq, sql, type SQL } from "drizzle-orm";
import type { Executor } from "@/lib/db/client";
import { events, replays } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { EventFilter } from "@/lib/domain/enums";
import { eventConditions } from "@/lib/events/filter";

/** Tests go only where they were sent, and a hook's moment has passed. */
export const replayed = async (db: Executor, teamId: string, filter: EventFilter): Promise<SQL | undefined> =>
  and(await eventConditions(db, teamId, filter), eq(events.kind, "webhook"));

export async function countReplay(db: Executor, teamId: string, filter: EventFilter): Promise<number> {
  const [row] = await db
    .select({ total: count() })
    .from(events)
    .where(await replayed(db, teamId, filter));
  return row!.total;
}

export async function runningReplays(db: Executor): Promise<string[]> {
  const rows = await db.select({ id: replays.id }).from(replays).where(eq(replays.status, "running"));
  return rows.map(({ id }) => id);
}

/** What it has queued and not begun to send goes back to the status that it had, or is cancelled if it had none. */
export async function cancelReplay(tx: TeamDb, id: string): Promise<void> {
  await tx.update(
    replays,
    { status: "cancelled", finishedAt: sql`now()` },
    eq(replays.id, id),
    eq(replays.status, "running"),
  );
  await tx.unscoped.execute(sql`
    with owed as materialized (
      select delivery_id as id, coalesce(prior_status, 'cancelled') as prior,
        resends > 0 or coalesce(prior_status in ('pending', 'retrying'), false) as stays
      from delivery_queue where replay_id = ${id} and team_id = ${tx.teamId} and lease is null
      order by delivery_id for update
    ), ended as (
      delete from delivery_queue using owed where delivery_id = id and not stays
    ), stayed as (
      update delivery_queue set replay_id = null from owed where delivery_id = id and stays
    ), restored as (
      update deliveries d set status = prior, updated_at = now()
      from owed where d.id = owed.id and status = 'pending' and prior not in ('pending', 'retrying')
    )
    update replays set queued = queued - (select count(*) from owed) where id = ${id} and team_id = ${tx.teamId}`);
}
