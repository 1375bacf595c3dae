import { eq, sql } from "drizzle-orm";
import type { Executor } from "@/lib/db/client";
import { runOn } from "@/lib/db/run";
import { replays } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";

const REPLAYS_PER_TURN = 4;

/**
 * Lists the running replays that get a step next: a few of each team, chosen at random, so that a team gets no more
 * turns by starting more replays.
 */
export async function runningReplays(db: Executor): Promise<string[]> {
  const rows = await runOn(db)<{ id: string }>(sql`
    select id from (
      select id, row_number() over (partition by team_id order by random()) as turn from replays where status = 'running'
    ) running where turn <= ${REPLAYS_PER_TURN} order by turn`);
  return rows.map(({ id }) => id);
}

/**
 * Cancels a replay. Each delivery that it has queued, and that is not being attempted, goes back to its earlier status.
 * A delivery that the replay created is cancelled.
 */
export async function cancelReplay(tx: TeamDb, id: string): Promise<void> {
  await tx.update(
    replays,
    { status: "cancelled", countCursor: null, finishedAt: sql`now()` },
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
      update deliveries d set status = prior, next_attempt_at = null, updated_at = now()
      from unsent where d.id = unsent.id and status = 'pending' and prior not in ('pending', 'retrying')
    )
    update replays set queued = queued - (select count(*) from unsent) where id = ${id} and team_id = ${tx.teamId}`);
}
