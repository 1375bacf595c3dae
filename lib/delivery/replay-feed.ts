import { and, count, eq, gt, isNull, sql } from "drizzle-orm";
import { newId } from "@/lib/base/ids";
import { MIB } from "@/lib/base/limits";
import type { Executor, Database } from "@/lib/db/client";
import { jsonOf, textArray } from "@/lib/db/run";
import { deliveryQueue, events, replays, routes } from "@/lib/db/schema";
import { loadEventViews } from "@/lib/events/stored-event";
import { whySkipped } from "@/lib/rules/filter";
import type { Engine } from "./engine";
import type { NewDelivery } from "./queue";
import { replayCondition } from "./replay";

export interface ReplayDeps {
  db: Database;
  engine: Pick<Engine, "wake">;
}

/** The events that one step queues. A replay has at most twice this many queued, so new events never wait long. */
export const REPLAY_STEP = 500;
/** The most bytes of bodies that one step reads in order to evaluate routes' filters. */
const STEP_BYTES = 16 * MIB;

type Replay = typeof replays.$inferSelect;

/** Reads the replay's next events, oldest first. `matching` has a delivery for each that passes its route's filter. */
async function nextEvents(tx: Executor, { teamId, destinationId, filter, cursor }: Replay) {
  const routed = and(
    eq(routes.connectionId, events.connectionId),
    eq(routes.destinationId, destinationId),
    isNull(routes.deletedAt),
  );
  const rows = await tx
    .select({
      eventId: events.id,
      size: events.size,
      routeId: routes.id,
      eventTypes: routes.eventTypes,
      filter: routes.filter,
    })
    .from(events)
    .leftJoin(routes, routed)
    .where(and(await replayCondition(tx, teamId, filter), gt(events.id, cursor ?? "")))
    .orderBy(events.id)
    .limit(REPLAY_STEP)
    .for("key share", { of: events });

  const isFiltered = (row: (typeof rows)[number]) => Boolean(row.eventTypes?.length || row.filter?.length);
  let bytes = 0;
  const seen = rows.filter((row, index) => {
    if (isFiltered(row)) bytes += row.size;
    return bytes <= STEP_BYTES || index === 0;
  });
  const views = await loadEventViews(
    tx,
    teamId,
    seen.filter(isFiltered).map(({ eventId }) => eventId),
  );
  const byId = new Map(views.map((view) => [view.id, view]));
  const matching = seen
    .filter((row) => !isFiltered(row) || whySkipped(row, byId.get(row.eventId)!) === undefined)
    .map(({ eventId, size, routeId }): NewDelivery => ({ eventId, size, routeId, destinationId }));
  return { seen, matching };
}

/** Creates the deliveries that do not exist yet. They start as cancelled, so that cancelling the replay restores that. */
const createMissingDeliveries = (tx: Executor, { teamId, destinationId }: Replay, matching: NewDelivery[]) =>
  tx.execute(sql`
    insert into deliveries (id, team_id, event_id, destination_id, status)
    select id, ${teamId}, event_id, ${destinationId}, 'cancelled'
    from unnest(${textArray(matching.map(() => newId("dlv")))}, ${textArray(matching.map(({ eventId }) => eventId))}) as n(id, event_id)
    on conflict do nothing`);

/** Queues the deliveries in the order of their events. Each restarts its retry schedule, and keeps its past attempts. */
const requeue = (tx: Executor, { id, destinationId }: Replay, matching: NewDelivery[]) =>
  tx.execute(sql`
    with earlier as materialized (
      select d.id, d.team_id, d.status, d.event_id, o."routeId", o.size
      from json_to_recordset(${jsonOf(matching)}) as o("eventId" text, "routeId" text, size int)
      cross join lateral (select * from deliveries where event_id = o."eventId" and destination_id = ${destinationId} limit 1) d
    ), queued as (
      insert into delivery_queue as q (delivery_id, team_id, destination_id, size, replay_id, prior_status)
      select id, team_id, ${destinationId}, size, ${id}, status from earlier order by event_id
      on conflict (delivery_id) do update set replay_id = excluded.replay_id,
        prior_status = case when q.replay_id is null then excluded.prior_status else q.prior_status end,
        due_at = case when q.lease is null then least(q.due_at, now()) else q.due_at end
      returning delivery_id
    )
    update deliveries d set status = 'pending', failures = 0, next_attempt_at = null, route_id = e."routeId", updated_at = now()
    from earlier e where d.id = e.id and (e.id in (select delivery_id from queued)) is true`);

async function step(tx: Executor, replay: Replay): Promise<"more" | "waiting" | "done"> {
  const isThisReplay = eq(replays.id, replay.id);
  const [queue] = await tx
    .select({ waiting: count() })
    .from(deliveryQueue)
    .where(eq(deliveryQueue.replayId, replay.id));
  if (queue!.waiting > REPLAY_STEP) return "waiting";
  const { seen, matching } = await nextEvents(tx, replay);
  if (seen.length === 0) {
    if (queue!.waiting > 0) return "waiting";
    await tx
      .update(replays)
      .set({ status: "finished", finishedAt: sql`now()` })
      .where(isThisReplay);
    return "done";
  }
  await createMissingDeliveries(tx, replay, matching);
  await requeue(tx, replay, matching);
  const queued = replay.queued + matching.length;
  const skipped = replay.skipped + seen.length - matching.length;
  await tx
    .update(replays)
    .set({ queued, skipped, cursor: seen.at(-1)!.eventId })
    .where(isThisReplay);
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
