import { sql } from "drizzle-orm";
import { stepEach } from "@/lib/base/loop";
import type { Database } from "@/lib/db/client";
import { runOn, type Run } from "@/lib/db/run";
import type { Engine } from "./engine";

// Makes all of a destination's waiting retries due. There may be millions, so a request is stored, and its steps go
// through the destination's queue from the oldest row to the newest.

export interface RetryRequestDeps {
  db: Database;
  engine: Pick<Engine, "wake">;
}

/** How many queue rows one step reads. */
export const RETRY_STEP = 1000;

/**
 * Takes one step of the destination's request, if it has one that no other process is working on. Returns true if there
 * is more to do. A delivery that was attempted after the request keeps its new backoff, and one that waits for its
 * route's delay keeps that.
 */
export async function stepRetryRequest(run: Run, destinationId: string): Promise<boolean> {
  const advanced = await run(sql`
    with request as materialized (
      select * from retry_requests where destination_id = ${destinationId} for update skip locked
    ), batch as materialized (
      select delivery_id, position from delivery_queue
      where destination_id = ${destinationId} and position > (select cursor from request)
      order by position limit ${sql.raw(String(RETRY_STEP))}
    ), waiting as materialized (
      select q.delivery_id from batch cross join lateral (
        select delivery_id from delivery_queue
        where delivery_id = batch.delivery_id and lease is null and due_at > now() and due_at < 'infinity'
          and (select status = 'retrying' and updated_at <= (select requested_at from request)
            from deliveries where id = batch.delivery_id)
        for no key update skip locked
      ) q
    ), rescheduled as (
      update delivery_queue set due_at = now() where delivery_id = any(array(select delivery_id from waiting))
    ), shown as (
      update deliveries set next_attempt_at = now() where id = any(array(select delivery_id from waiting))
    ), progress as materialized (
      select max(position) as cursor, count(*) = ${sql.raw(String(RETRY_STEP))} as more from batch
    ), finished as (
      delete from retry_requests
      where destination_id = (select destination_id from request) and not (select more from progress)
    )
    update retry_requests set cursor = (select cursor from progress)
    where destination_id = (select destination_id from request) and (select more from progress)
    returning 1`);
  return advanced.length > 0;
}

/** Stores a request, and takes its first step. The caller must wake the engine after the commit. */
export async function retryNow(run: Run, destinationId: string): Promise<void> {
  await run(sql`
    insert into retry_requests (destination_id, team_id) select id, team_id from destinations where id = ${destinationId}
    on conflict (destination_id) do update set requested_at = now(), cursor = 0`);
  await stepRetryRequest(run, destinationId);
}

/** Takes one step for each team that has a request. Returns true if it should be called again right away. */
export async function continueRetryRequests({ db, engine }: RetryRequestDeps): Promise<boolean> {
  const run = runOn(db);
  const requests = await run<{ id: string; others: boolean }>(sql`
    select distinct on (team_id) destination_id as id, count(*) over (partition by team_id) > 1 as others
    from retry_requests order by team_id, random()`);
  return stepEach(requests, async ({ id, others }) => {
    const more = await stepRetryRequest(run, id);
    engine.wake([id]);
    return more || others;
  });
}
