import type { Sql } from "@/lib/db/client";
import { RECENT_ATTEMPTS, SUCCEEDED } from "@/lib/domain/recent-attempts";
import { SMALL_BODY_BYTES } from "@/lib/events/cache";
import {
  ACCEPTS_ATTEMPTS,
  blockerOf,
  BREAKER_ALLOWS_AT,
  CONCURRENCY_LIMIT,
  IS_LISTENER,
  IS_SUSPENDED,
  LEASE_IS_ACTIVE,
  LEASED_ROWS,
  mayProbeEarly,
  NEXT_IN_ORDER,
  ONE_AT_A_TIME,
  RATE_LIMIT_ALLOWS_AT,
} from "./due-rule";

// The one statement behind `claim`. `claimStatement`, at the end of this file, lists its steps in order.
// `sql.unsafe` is given only constant text. Every value is a parameter, so the statement is prepared once.

/** A lease lasts for the destination's timeout plus this margin. */
export const LEASE_MARGIN_SECONDS = 30;

/** Under a rate limit, one claim takes as many attempts as the limit allows in this many seconds. */
const RATE_STEP_SECONDS = 0.05;

/** How long to wait before trying a destination again when a concurrent claim got to it first. */
const CONFLICT_WAIT_MS = 5;

export interface ClaimRequest {
  destinations: {
    id: string;
    /** The most deliveries to lease for this destination. */
    maxJobs: number;
    /** The most bytes of large bodies to lease for this destination. */
    bytes: number;
    /** The most bytes of large bodies to lease for all the destinations of its team. */
    teamBytes?: number;
    /** The destination gets this many bytes of large bodies even when its team's or the total budget is used up. */
    guaranteedBytes?: number;
    /** Its team gets this many bytes of large bodies even when the total budget is used up. */
    teamGuaranteedBytes?: number;
  }[];
  /** The most bytes of large bodies to lease for all destinations together. */
  bytes: number;
  /** The ids of deliveries that have succeeded but are not recorded yet. They no longer count towards concurrency. */
  finished?: string[];
  /** True when a listener claims its own deliveries. Other claims leave listeners out. */
  listening?: boolean;
}

/**
 * Finds the requested destinations that accept attempts now. `allowance` is how many deliveries each may lease: the
 * least that the caller, its concurrency limit and its rate limit allow.
 */
const allowed = (sql: Sql, { destinations, finished = [], listening = false }: ClaimRequest) => sql`
  select d.id, d.team_id, d.claims, d.status, d.ordered, d.timeout_seconds, ${sql.unsafe(IS_SUSPENDED)} as probing,
    ${sql.unsafe(RATE_LIMIT_ALLOWS_AT)} as rate_free_at, requested.bytes, requested."teamBytes" as team_bytes,
    requested."guaranteedBytes" as guaranteed_bytes, requested."teamGuaranteedBytes" as team_guaranteed_bytes,
    ${sql.unsafe(ALLOWANCE)} as allowance
  from json_to_recordset(${JSON.stringify(destinations)}::text::json)
    as requested(id text, "maxJobs" int, bytes int, "teamBytes" int, "guaranteedBytes" int, "teamGuaranteedBytes" int)
  join destinations d on d.id = requested.id
  cross join lateral (
    select count(*)::int as active,
      count(*) filter (
        where delivery_id not in (select json_array_elements_text(${JSON.stringify(finished)}::text::json))
      )::int as unfinished
    from ${sql.unsafe(LEASED_ROWS)} q where ${sql.unsafe(LEASE_IS_ACTIVE)}
  ) leases
  where ${sql.unsafe(ACCEPTS_ATTEMPTS)} and ${sql.unsafe(BREAKER_ALLOWS_AT)} <= now()
    and ${sql.unsafe(IS_LISTENER)} = ${listening}`;

/** A destination that has one attempt at a time also waits for a finished attempt to be recorded. */
const ALLOWANCE = `
  case when ${RATE_LIMIT_ALLOWS_AT} > now() then 0 else greatest(0, least(
    requested."maxJobs",
    ${CONCURRENCY_LIMIT} - case when ${ONE_AT_A_TIME} then leases.active else leases.unfinished end,
    1 + floor(${RATE_STEP_SECONDS}::float8 * d.rate_count / d.rate_seconds)::int)) end`;

/**
 * Locks those destinations. `allowed` counted leases in the statement's snapshot, so its counts are only valid for a
 * destination that no other claim has changed since. The `claims` counter shows that, and any other is left out.
 */
const LOCKED = `
  select a.* from allowed a join destinations d on d.id = a.id
  where a.allowance > 0 and d.claims = a.claims and d.status = a.status and d.deleted_at is null
    and coalesce(d.retry_after_at <= now(), true)
  for no key update of d skip locked`;

const PICKED_COLUMNS = "delivery_id, size, due_at, position, lease, resends, order_key";

/**
 * Picks and locks each destination's due queue rows, up to its allowance. An ordered destination gets only the row
 * that is next in order. A probe takes a retry even if it is not due yet.
 */
const PICKED = `
  select q.*, d.id, d.team_id, d.bytes, d.team_bytes, d.guaranteed_bytes, d.team_guaranteed_bytes, d.timeout_seconds,
    case when q.size > ${SMALL_BODY_BYTES} then q.size else 0 end as large_bytes, ${blockerOf("q")} as blocker
  from locked d cross join lateral (
    select * from (
      select ${PICKED_COLUMNS} from delivery_queue
      where not d.ordered and destination_id = d.id and due_at <= case when d.probing then 'infinity' else now() end
      order by due_at, position limit d.allowance for no key update skip locked
    ) in_any_order
    union all
    select * from (
      select ${PICKED_COLUMNS} from delivery_queue
      where d.ordered and delivery_id = ${NEXT_IN_ORDER} and (due_at <= now() or d.probing)
      for no key update skip locked
    ) in_order
  ) q
  where q.due_at <= now() or q.due_at < 'infinity' and ${mayProbeEarly("q")}`;

/**
 * Blocks each picked row whose turn has not come. The lock keeps its blocker from being deleted before this is
 * committed, so that the deletion sees the row that it must unblock. Without that lock, the next claim tries again.
 */
const BLOCKED = `
  update delivery_queue q set blocked_due_at = q.due_at, due_at = 'infinity', lease = null
  from picked p where q.delivery_id = p.delivery_id and p.blocker is not null and (
    select blocked_due_at is null from delivery_queue where delivery_id = p.blocker for key share skip locked)`;

/**
 * Drops the large bodies that exceed their destination's byte budget, and then those that exceed their team's. It keeps
 * a running total of the rest.
 */
const WITHIN_BUDGET = `
  select *, sum(large_bytes) over (order by due_at, position) as total_sum from (
    select *, sum(large_bytes) over (partition by team_id order by due_at, position) as team_sum from (
      select *, sum(large_bytes) over (partition by id order by due_at, position) as destination_sum
      from picked where blocker is null
    ) p where large_bytes = 0 or destination_sum <= bytes
  ) p where large_bytes = 0 or team_bytes is null or team_sum <= team_bytes or destination_sum <= guaranteed_bytes`;

/**
 * Leases the rows that also fit the total byte budget, by moving their `due_at` to the lease's expiry. A row that still
 * has a lease was due only because that lease expired, which is counted.
 */
const leased = (sql: Sql, lease: string, totalBytes: number) => sql`
  update delivery_queue q
  set lease = ${lease}, due_at = now() + make_interval(secs => b.timeout_seconds + ${LEASE_MARGIN_SECONDS}),
    expired_leases = q.expired_leases + (b.lease is not null)::int
  from within_budget b where q.delivery_id = b.delivery_id
    and (b.large_bytes = 0 or b.total_sum <= ${totalBytes}
      or b.team_sum <= b.team_guaranteed_bytes or b.destination_sum <= b.guaranteed_bytes)
  returning q.delivery_id, q.destination_id, q.size, q.resends, q.replay_id, q.order_key, q.expired_leases,
    b.lease is not null as lease_expired, b.due_at, b.position`;

/**
 * Raises each destination's `claims` counter, and charges the leases to its rate limit. It also lets the commit return
 * without waiting for the disk, because a lease that is lost in a crash only makes its delivery due again.
 */
const CHARGED = `
  update destinations d set claims = claims + 1,
    rate_free_at = now() + make_interval(secs => taken.n * rate_seconds::float8 / rate_count)
  from (select destination_id, count(*) as n from leased group by 1) taken where d.id = taken.destination_id
  returning d.*, taken.n as taken, set_config('synchronous_commit', 'off', true)`;

/** Builds each allowed destination's `Claim`, without its jobs. `destination` is null if nothing was leased for it. */
const SUMMARIES = `
  select json_build_object(
    'destinationId', a.id, 'teamId', a.team_id,
    'limited', coalesce(c.taken, 0) >= a.allowance
      or coalesce(c.taken, 0) < (select count(*) from picked where id = a.id),
    'waitMs', case
      when coalesce(c.rate_free_at, a.rate_free_at) > now()
        then extract(epoch from coalesce(c.rate_free_at, a.rate_free_at) - now()) * 1000
      when a.allowance > 0 and a.id not in (select id from locked)
        or a.id in (select id from picked where blocker is not null) then ${CONFLICT_WAIT_MS} end,
    'destination', case when c.id is not null then json_build_object(
      'id', c.id, 'teamId', c.team_id, 'type', c.type, 'target', c.target, 'sealedConfig', c.sealed_config,
      'sealedSecret', c.sealed_secret, 'sealedPreviousSecret', c.sealed_previous_secret,
      'previousSecretExpiresAt', c.previous_secret_expires_at, 'timeoutSeconds', c.timeout_seconds,
      'retrySchedule', c.retry_schedule, 'ordered', c.ordered, 'probing', a.probing,
      'knownHealthy', not a.probing and c.recent_attempts = '${SUCCEEDED.repeat(RECENT_ATTEMPTS.count)}'
        and c.last_success_at > now() - interval '5 seconds') end) as summary
  from allowed a left join charged c on c.id = a.id`;

/** Returns a row for each leased delivery. The first row carries the summaries, so there is always at least one. */
const RESULT = `
  select case when row_number() over () = 1 then (select json_agg(summary) from summaries) end as summaries,
    l.destination_id as "destinationId", l.delivery_id as "deliveryId", l.size,
    l.resends > 0 as resend, l.expired_leases as "expiredLeases", l.lease_expired as "leaseExpired",
    l.order_key as "orderGroup", l.order_key is not null and (
      select true from delivery_queue where order_key = l.order_key and blocked_due_at is not null limit 1
    ) is not null as "blocksOthers",
    l.due_at <= now() as due, l.replay_id as "replayId",
    v.status, v.attempt_count as "attemptCount", v.failures, date_part('epoch', v.created_at) * 1000 as "createdMs",
    v.event_id as "eventId", v.route_id as "routeId", r.format, r.transform,
    r.transform is not null and (select true from transform_failures where route_id = r.id) is not null
      as "transformFailedLately",
    case when v.route_id is null then (select kind = 'alert' from events where id = v.event_id) end as alert
  from (select) at_least_one_row
  left join (select * from leased order by due_at, position) l on true
  left join deliveries v on v.id = l.delivery_id
  left join routes r on r.id = v.route_id`;

export const claimStatement = <Row extends object>(sql: Sql, request: ClaimRequest, lease: string) => sql<Row[]>`
  with allowed as materialized (${allowed(sql, request)}),
    locked as materialized (${sql.unsafe(LOCKED)}),
    picked as materialized (${sql.unsafe(PICKED)}),
    blocked as (${sql.unsafe(BLOCKED)}),
    within_budget as (${sql.unsafe(WITHIN_BUDGET)}),
    leased as (${leased(sql, lease, request.bytes)}),
    charged as (${sql.unsafe(CHARGED)}),
    summaries as (${sql.unsafe(SUMMARIES)})
  ${sql.unsafe(RESULT)}`;
