import { count, eq, sql } from "drizzle-orm";
import { newId } from "@/lib/base/ids";
import type { Executor, Database } from "@/lib/db/client";
import { jsonOf, textArray } from "@/lib/db/run";
import { deliveryQueue, replays } from "@/lib/db/schema";
import type { Engine } from "./engine";
import { countNextEvents, nextEvents, REPLAY_STEP, type ReplayedDelivery } from "./replay-events";

export interface ReplayDeps {
  db: Database;
  engine: Pick<Engine, "wake">;
}

type Replay = typeof replays.$inferSelect;

/** Creates the deliveries that do not exist yet. They start as cancelled, so that cancelling the replay restores that. */
const createMissingDeliveries = (tx: Executor, { teamId, destinationId }: Replay, matching: ReplayedDelivery[]) =>
  tx.execute(sql`
    insert into deliveries (id, team_id, event_id, destination_id, status)
    select id, ${teamId}, event_id, ${destinationId}, 'cancelled'
    from unnest(${textArray(matching.map(() => newId("dlv")))}, ${textArray(matching.map(({ eventId }) => eventId))}) as n(id, event_id)
    on conflict do nothing`);

/** Queues the deliveries in the order of their events. Each restarts its retry schedule, and keeps its past attempts. */
const requeue = (tx: Executor, { id, destinationId }: Replay, matching: ReplayedDelivery[]) =>
  tx.execute(sql`
    with earlier as materialized (
      select d.id, d.team_id, d.status, d.event_id, o."routeId", o.size, o."orderGroup",
        case when o."notBefore" > now() then o."notBefore" end as delayed_until
      from json_to_recordset(${jsonOf(matching)}) as o("eventId" text, "routeId" text, size int,
        "orderGroup" uuid, "notBefore" timestamptz)
      cross join lateral (select * from deliveries where event_id = o."eventId" and destination_id = ${destinationId} limit 1) d
    ), queued as (
      insert into delivery_queue as q (delivery_id, team_id, destination_id, size, replay_id, prior_status, order_key, due_at)
      select id, team_id, ${destinationId}, size, ${id}, status, "orderGroup", coalesce(delayed_until, now())
      from earlier order by event_id
      on conflict (delivery_id) do update set replay_id = excluded.replay_id,
        prior_status = case when q.replay_id is null then excluded.prior_status else q.prior_status end,
        due_at = case when q.lease is null and q.blocked_due_at is null
          then least(q.due_at, excluded.due_at, excluded.blocked_due_at) else q.due_at end
      returning delivery_id
    )
    update deliveries d set status = 'pending', failures = 0, next_attempt_at = e.delayed_until,
      route_id = e."routeId", updated_at = now()
    from earlier e where d.id = e.id and (e.id in (select delivery_id from queued)) is true`);

/** Adds to the total of a replay that was too large to count when it started. It stays ahead of the queueing. */
async function countStep(tx: Executor, replay: Replay, after: string): Promise<void> {
  const { counts, cursor } = await countNextEvents(tx, replay, after);
  const total = counts.reduce((sum, each) => sum + each.count, replay.total);
  await tx.update(replays).set({ total, countCursor: cursor }).where(eq(replays.id, replay.id));
}

async function step(tx: Executor, replay: Replay): Promise<"more" | "waiting" | "done"> {
  const isThisReplay = eq(replays.id, replay.id);
  if (replay.countCursor !== null) await countStep(tx, replay, replay.countCursor);
  const [queue] = await tx
    .select({ waiting: count() })
    .from(deliveryQueue)
    .where(eq(deliveryQueue.replayId, replay.id));
  if (queue!.waiting > REPLAY_STEP) return replay.countCursor === null ? "waiting" : "more";
  const { matching, cursor, ...batch } = await nextEvents(tx, replay, replay.cursor ?? "", { lock: true });
  if (cursor === null) {
    if (queue!.waiting > 0) return "waiting";
    await tx
      .update(replays)
      .set({ status: "finished", countCursor: null, finishedAt: sql`now()` })
      .where(isThisReplay);
    return "done";
  }
  await createMissingDeliveries(tx, replay, matching);
  await requeue(tx, replay, matching);
  const queued = replay.queued + matching.length;
  // With `onlyRouted`, an event that its route skips is not part of the replay's total.
  const skipped = replay.skipped + (replay.onlyRouted ? 0 : batch.skipped);
  await tx.update(replays).set({ queued, skipped, cursor }).where(isThisReplay);
  return "more";
}

/**
 * Queues a replay's next batch of events. Its cursor is committed together with that batch, so a restart neither skips
 * an event nor sends one twice.
 */
export async function feedReplay(deps: ReplayDeps, id: string): Promise<"more" | "waiting" | "done"> {
  const [state, destinationId] = await deps.db.transaction(async (tx) => {
    const [replay] = await tx.select().from(replays).where(eq(replays.id, id)).for("no key update");
    return replay?.status === "running"
      ? ([await step(tx, replay), replay.destinationId] as const)
      : (["done"] as const);
  });
  if (state === "more") deps.engine.wake([destinationId]);
  return state;
}
