import { sql } from "drizzle-orm";
import { newId } from "@/lib/base/ids";
import { jsonOf, textArray } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";

export interface NewDelivery {
  eventId: string;
  destinationId: string;
  routeId: string | null;
  /** The size of the event's body, in bytes. */
  size: number;
}

/**
 * Creates and queues deliveries in the given order. An event that already has a delivery to that destination is left
 * alone. The caller must wake the engine after the commit.
 */
export async function enqueue(tx: TeamDb, deliveries: NewDelivery[]): Promise<void> {
  const rows = deliveries.map((each) => ({ id: newId("dlv"), ...each }));
  await tx.unscoped.execute(sql`
    with given as materialized (
      select * from json_to_recordset(${jsonOf(rows)})
        as (id text, "eventId" text, "destinationId" text, "routeId" text, size int)
    ), inserted as (
      insert into deliveries (id, team_id, event_id, destination_id, route_id)
      select id, ${tx.teamId}, "eventId", "destinationId", "routeId" from given
      on conflict do nothing returning id
    )
    insert into delivery_queue (delivery_id, team_id, destination_id, size)
    select id, ${tx.teamId}, "destinationId", size from given where (id in (select id from inserted)) is true`);
}

/**
 * Queues one more attempt of each delivery, ahead of everything else that waits. It locks each event so that retention
 * cannot prune it in the meantime.
 */
export async function queueResends(tx: TeamDb, deliveryIds: string[]): Promise<void> {
  await tx.unscoped.execute(sql`
    insert into delivery_queue as q (delivery_id, team_id, destination_id, size, due_at, resends)
    select d.id, d.team_id, d.destination_id, e.size, 'epoch', 1
    from deliveries d join events e on e.id = d.event_id
    where d.id = any(${textArray(deliveryIds)}) and d.team_id = ${tx.teamId}
    order by d.id for key share of e
    on conflict (delivery_id) do update
    set resends = q.resends + 1, due_at = case when q.lease is null then 'epoch' else q.due_at end`);
}

/** Limits how long one cancellation holds its locks. Maintenance cancels the rest of a deleted destination's backlog. */
export const CANCEL_STEP = 2000;

/**
 * Cancels at most `CANCEL_STEP` waiting deliveries, and returns how many it cancelled. An attempt that is already
 * running finishes and is recorded, but is not retried.
 */
export async function cancelWaiting(
  tx: TeamDb,
  which: { deliveryIds: string[] } | { destinationId: string },
): Promise<number> {
  const picked =
    "deliveryIds" in which
      ? sql`delivery_id = any(${textArray(which.deliveryIds)})`
      : sql`destination_id = ${which.destinationId}`;
  const { count } = await tx.unscoped.execute(sql`
    with queued as materialized (
      select delivery_id as id, lease is not null and due_at > now() as sending from delivery_queue
      where ${picked} and team_id = ${tx.teamId} limit ${CANCEL_STEP} for update
    ), dequeued as (
      delete from delivery_queue using queued where delivery_id = id and not sending
    ), resends_dropped as (
      update delivery_queue set resends = 0 from queued where delivery_id = id and sending
    )
    update deliveries d set status = 'cancelled', next_attempt_at = null, updated_at = now()
    from queued where d.id = queued.id and status in ('pending', 'retrying')`);
  return count;
}
