import type { Sql } from "@/lib/db/client";
import {
  ACCEPTS_ATTEMPTS,
  BREAKER_ALLOWS_AT,
  CONCURRENCY_LIMIT,
  IS_LISTENER,
  IS_SUSPENDED,
  LEASE_IS_ACTIVE,
  LEASED_ROWS,
  mayProbeEarly,
  NEXT_IN_ORDER,
  RATE_LIMIT_ALLOWS_AT,
} from "./due-rule";

export interface DueDestination {
  destinationId: string;
  teamId: string;
  /** How long until a claim could lease a delivery, assuming that no running attempt ends early. Zero means now. */
  waitMs: number;
}

/**
 * The body of the recursive query `candidates`, which lists every destination in the queue. It skips from one
 * destination to the next in the index, so its cost does not grow with a backlog.
 */
const ALL_QUEUED_DESTINATIONS = `
  (select destination_id as id from delivery_queue order by 1 limit 1)
  union all
  select (select destination_id from delivery_queue where destination_id > candidates.id order by 1 limit 1)
  from candidates where id is not null`;

/** For each candidate that has a queued delivery, the wait until all of its limits allow an attempt and one is due. */
const WAITS = `
  select d.id as "destinationId", d.team_id as "teamId", 1000 * date_part('epoch', greatest(
    now(),
    ${RATE_LIMIT_ALLOWS_AT},
    ${BREAKER_ALLOWS_AT},
    case when leases.active >= ${CONCURRENCY_LIMIT} then leases.first_expiry end,
    case when ${IS_SUSPENDED} and ${mayProbeEarly("next")} then null else next.due_at end
  ) - now()) as "waitMs"
  from candidates join destinations d on d.id = candidates.id
  cross join lateral (
    (select delivery_id, due_at from delivery_queue where not d.ordered and destination_id = d.id and due_at < 'infinity'
      order by due_at, position limit 1)
    union all
    select delivery_id, due_at from delivery_queue where d.ordered and delivery_id = ${NEXT_IN_ORDER}
  ) next
  cross join lateral (
    select count(*) filter (where ${LEASE_IS_ACTIVE}) as active, min(due_at) as first_expiry from ${LEASED_ROWS} q
  ) leases
  where ${ACCEPTS_ATTEMPTS} and not ${IS_LISTENER}`;

/** Lists the destinations that have something to send within `withinMs`. It looks only at `ids`, if those are given. */
export function dueDestinations({ sql }: { sql: Sql }, withinMs: number, ids?: string[]): Promise<DueDestination[]> {
  const candidates = ids ? sql`select unnest(${ids}::text[]) collate "C" as id` : sql.unsafe(ALL_QUEUED_DESTINATIONS);
  return sql<DueDestination[]>`
    with recursive candidates as (${candidates})
    select * from (${sql.unsafe(WAITS)}) waits where "waitMs" <= ${withinMs}::float8`;
}
