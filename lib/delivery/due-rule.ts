// The rule for which delivery may be attempted now, as parts of SQL. `claim` uses them to lease deliveries, and
// `dueDestinations` to predict when a claim will succeed, so the two cannot disagree.
//
// The parts expect the destination's row under the alias `d`. They are constant text, and must never include input.

/** The destination and its team exist, its address is confirmed, and it is neither paused nor disabled. */
export const ACCEPTS_ATTEMPTS = `(
  d.deleted_at is null and d.confirmation_hash is null and d.status in ('active', 'suspended')
  and (select deleted_at from teams where id = d.team_id) is null)`;

/** A listener or a `pull` destination fetches its own deliveries, so no engine sends to it. */
export const IS_LISTENER = `(d.type in ('listener', 'pull'))`;

/** The circuit breaker is open. The destination gets only probes, and a probe does not wait for its delivery's retry. */
export const IS_SUSPENDED = `(d.status = 'suspended')`;

/** The time from which the circuit breaker allows an attempt. */
export const BREAKER_ALLOWS_AT = `(case when ${IS_SUSPENDED} then d.probe_at else '-infinity' end)`;

/** Holds for a queue row that a probe may take before it is due. That is a retry, and never one under a route's delay. */
export const mayProbeEarly = (row: string) =>
  `((select status from deliveries where id = ${row}.delivery_id) = 'retrying')`;

/** The time from which the rate limit and the destination's last `Retry-After` allow an attempt. It can be null. */
export const RATE_LIMIT_ALLOWS_AT = `greatest(d.rate_free_at, d.retry_after_at)`;

/** An ordered or suspended destination has one attempt at a time, whatever its `max_concurrency`. */
export const ONE_AT_A_TIME = `(d.ordered or ${IS_SUSPENDED})`;

export const CONCURRENCY_LIMIT = `(case when ${ONE_AT_A_TIME} then 1 else d.max_concurrency end)`;

/**
 * The destination's queue rows that have a lease. The `due_at` of such a row is the time at which the lease expires.
 * `offset 0` keeps outer conditions out of the subquery, so that it reads the small index of leased rows.
 */
export const LEASED_ROWS = `(
  select delivery_id, due_at from delivery_queue where destination_id = d.id and lease is not null offset 0)`;

/** Holds for a row of `LEASED_ROWS` whose lease has not expired, and which therefore counts towards concurrency. */
export const LEASE_IS_ACTIVE = `(due_at > now())`;

/**
 * The id of the only delivery that an ordered destination may be sent next. That is the row that has a lease,
 * or else the oldest resend (whose `due_at` is 'epoch'), or else the oldest row that is not blocked.
 */
export const NEXT_IN_ORDER = `coalesce(
  (select delivery_id from delivery_queue where destination_id = d.id and lease is not null limit 1),
  (select delivery_id from delivery_queue where destination_id = d.id and due_at = 'epoch'
    order by due_at, position limit 1),
  (select delivery_id from delivery_queue where destination_id = d.id and blocked_due_at is null
    order by position limit 1))`;

/**
 * The id of the delivery that blocks a queue row with an order key, or null if it is that row's turn. A row is normally
 * blocked as it is inserted, but rows that are inserted at the same moment can both be unblocked. The turn then belongs
 * to the one that has a lease, or else to the oldest. A resend does not wait for its turn.
 */
export const blockerOf = (row: string) => `case when ${row}.order_key is not null and ${row}.resends = 0 then nullif((
  select delivery_id from delivery_queue where order_key = ${row}.order_key and blocked_due_at is null
  order by lease is null, position limit 1), ${row}.delivery_id) end`;
