import { sql, type SQL } from "drizzle-orm";
import { newId } from "@/lib/base/ids";
import type { TeamDb } from "@/lib/db/team-db";

export interface NewDelivery {
  eventId: string;
  destinationId: string;
  routeId: string | null;
  /** Of the event's body. */
  size: number;
}

const among = (ids: string[]): SQL => sql`any(${sql.param(ids)}::text[])`;

/** Makes deliveries, in the given order, for the pairs that have none. Wake the engine after the commit. */
export async function enqueue(tx: TeamDb, owed: NewDelivery[]): Promise<void> {
  const rows = owed.map((each) => ({ id: newId("dlv"), ...each }));
  await tx.unscoped.execute(sql`
    with owed as materialized (
      select * from json_to_recordset(${JSON.stringify(rows)}::text::json)
        as (id text, "eventId" text, "destinationId" text, "routeId" text, size int)
    ), made as (
      insert into deliveries (id, team_id, event_id, destination_id, route_id)
      select id, ${tx.teamId}, "eventId", "destinationId", "routeId" from owed
      on conflict do nothing returning id
    )
    insert into delivery_queue (delivery_id, team_id, destination_id, size)
    select id, ${tx.teamId}, "destinationId", size from owed where (id in (select id from made)) is true`);
}

/** Asks for one more attempt of each, ahead of all that waits. The lock keeps its event from being pruned meanwhile. */
export async function queueResends(tx: TeamDb, deliveryIds: string[]): Promise<void> {
  await tx.unscoped.execute(sql`
    insert into delivery_queue as q (delivery_id, team_id, destination_id, size, due_at, resends)
    select d.id, d.team_id, d.destination_id, e.size, 'epoch', 1
    from deliveries d join events e on e.id = d.event_id
    where d.id = ${among(deliveryIds)} and d.team_id = ${tx.teamId}
    order by d.id for key share of e
    on conflict (delivery_id) do update
    set resends = q.resends + 1, due_at = case when q.lease is null then 'epoch' else q.due_at end`);
}

/** Upkeep cancels the rest of a deleted destination's backlog, so that no lock on it is held for long. */
export const CANCEL_STEP = 2000;

/**
 * Cancels at most `CANCEL_STEP`, and gives how many. An attempt that is under way runs to its end and is recorded, but
 * is not followed by another.
 */
export async function cancelWaiting(
  tx: TeamDb,
  which: { deliveryIds: string[] } | { destinationId: string },
): Promise<number> {
  const picked =
    "deliveryIds" in which
      ? sql`delivery_id = ${among(which.deliveryIds)}`
      : sql`destination_id = ${which.destinationId}`;
  const { count } = await tx.unscoped.execute(sql`
    with owed as materialized (
      select delivery_id as id, lease is not null and due_at > now() as sending from delivery_queue
      where ${picked} and team_id = ${tx.teamId} limit ${CANCEL_STEP} for update
    ), ended as (
      delete from delivery_queue using owed where delivery_id = id and not sending
    ), left_to_end as (
      update delivery_queue set resends = 0 from owed where delivery_id = id and sending
    )
    update deliveries d set status = 'cancelled', next_attempt_at = null, updated_at = now()
    from owed where d.id = owed.id and status in ('pending', 'retrying')`);
  return count;
}

/** For destinations that are active again: no retry need sit out the rest of its wait. */
export const makeRetriesDue = (destinationIds: string[]): SQL => sql`
  with pulled as (
    update delivery_queue set due_at = now()
    where destination_id = ${among(destinationIds)} and due_at > now() and lease is null
    returning delivery_id
  )
  update deliveries set next_attempt_at = now() from pulled where id = delivery_id and status = 'retrying'`;
