import type { Queryable } from "@/lib/db/client";
import { packHeaders } from "@/lib/domain/packed-headers";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import type { RecordedOutcome } from "./outcome";
import { recordTransformRuns } from "./record-transforms";

function trafficCountsOf(outcomes: RecordedOutcome[]): TrafficCount[] {
  const counts = new Map<
    string,
    Required<Omit<TrafficCount, "received" | "duplicates" | "rejected" | "refused" | "refusal">>
  >();
  for (const { job, attempt, result } of outcomes) {
    if (!attempt || job.alert || job.destination.type === "listener") continue;
    const { id: subjectId, teamId } = job.destination;
    const at = attempt.startedAt.getTime() + attempt.durationMs;
    const key = `${subjectId} ${job.routeId}`;
    const count = counts.get(key) ?? {
      teamId,
      subjectId,
      routeId: job.routeId,
      at,
      delivered: 0,
      failedAttempts: 0,
      dead: 0,
      latenciesMs: [],
    };
    counts.set(key, count);
    count[attempt.succeeded ? "delivered" : "failedAttempts"]++;
    if (result === "failed") count.dead++;
    if (attempt.succeeded && !job.resend && !job.replayId) count.latenciesMs.push(Math.round(at - job.createdMs));
  }
  return [...counts.values()];
}

const rowOf = ({ job, result, waitMs, attempt }: RecordedOutcome) => ({
  id: job.deliveryId,
  lease: job.lease,
  result,
  resends_used: result === "not_needed" || (job.resend && result !== "postponed") ? 1 : 0,
  wait: waitMs,
  trigger: job.trigger,
  at: attempt?.startedAt.toISOString(),
  ms: attempt?.durationMs,
  code: attempt?.statusCode,
  error: attempt?.error,
  target: attempt?.requestHeaders || attempt?.requestBody ? job.destination.target : undefined,
  request_headers: packHeaders(attempt?.requestHeaders, attempt?.event),
  request_body: attempt?.requestBody,
  response_headers: packHeaders(attempt?.responseHeaders),
  response_body: attempt?.responseBody,
});

/**
 * Records outcomes in one idempotent statement. If a job has lost its lease, its attempt is still stored and a success
 * still counts. A delivery that was cancelled during its attempt is not retried. The steps are:
 *
 * - `given` locks each queue row, and checks whether the job still holds the lease. To avoid deadlocks, all code that
 *   changes both a queue row and its delivery locks the queue row first.
 * - `changed` updates the deliveries, leaving out any outcome that has been recorded before.
 * - `attempted` stores the attempts.
 * - `dequeued` removes the queue rows of deliveries that need no further attempt.
 * - `released` ends the other leases, and sets when each of those deliveries is due again.
 * - The final insert queues the traffic counts for the roll-ups.
 *
 * `offset 0` keeps each `not exists` a look-up by index. Without it, PostgreSQL may read the whole table into a hash.
 */
export async function recordOutcomes(sql: Queryable, outcomes: RecordedOutcome[]): Promise<void> {
  const rows = outcomes.map(rowOf).sort((a, b) => (a.id < b.id ? -1 : 1));
  const counts = trafficCountsOf(outcomes);
  await sql`
    with given as materialized (
      select r.*, coalesce(q.lease = r.lease, false) as holds_lease, q.lease is null as unleased, q.resends
      from json_to_recordset(${JSON.stringify(rows)}::text::json) as r(id text, lease text, result text, resends_used int,
        wait float8, trigger text, at timestamptz, ms int, code int, error text, target text,
        request_headers json, request_body text, response_headers json, response_body text)
      left join lateral (select lease, resends from delivery_queue where delivery_id = r.id for update) q on true
    ), changed as (
      update deliveries d set
        attempt_count = attempt_count + (g.at is not null)::int,
        failures = failures + (g.holds_lease and g.result in ('retrying', 'failed'))::int,
        status = case
          when g.result = 'succeeded' or g.holds_lease and g.result = 'skipped' and status <> 'succeeded' then g.result
          when not g.holds_lease or status not in ('pending', 'retrying') then status
          when g.result in ('retrying', 'failed') then g.result
          when g.result = 'destination_gone' then 'pending'
          when g.result = 'not_needed' and not exists (select from events where id = d.event_id offset 0) then 'cancelled'
          else status end,
        next_attempt_at = case
          when g.result = 'succeeded' or status not in ('pending', 'retrying') then null
          when not g.holds_lease or g.result in ('extra_attempt_failed', 'postponed', 'not_needed') then next_attempt_at
          when g.result = 'retrying' then now() + g.wait * interval '1 ms' end,
        updated_at = now()
      from given g
      where d.id = g.id
        and (g.holds_lease or g.at is not null
          and not exists (select from attempts where delivery_id = g.id and started_at = g.at offset 0))
      returning g.*, d.team_id, d.attempt_count, d.next_attempt_at, d.status in ('pending', 'retrying') as waiting,
        greatest(0, g.resends - g.resends_used * g.holds_lease::int) as resends_left
    ), attempted as (
      insert into attempts (delivery_id, number, team_id, trigger, started_at, duration_ms, succeeded, status_code,
        error, target, request_headers, request_body, response_headers, response_body)
      select id, attempt_count, team_id, trigger, at, ms, result = 'succeeded', code,
        error, target, request_headers, request_body, response_headers, response_body
      from changed where at is not null
    ), dequeued as (
      delete from delivery_queue q using (
        select id from changed where (holds_lease or unleased) and not waiting and resends_left = 0
        union all
        select id from given where holds_lease and result = 'not_needed'
          and not exists (select from deliveries where id = given.id offset 0)
      ) c where q.delivery_id = c.id
    ), released as (
      update delivery_queue q set lease = null, resends = c.resends_left,
        expired_leases = case when c.result = 'postponed' then expired_leases else 0 end,
        due_at = case
          when c.result = 'postponed' then now() + c.wait * interval '1 ms'
          when c.resends_left > 0 then 'epoch'
          else greatest(c.next_attempt_at, now()) end,
        replay_id = case when c.result in ('postponed', 'not_needed') then replay_id end
      from changed c where q.delivery_id = c.id and c.holds_lease and (c.waiting or c.resends_left > 0)
    )
    insert into derive_queue (tallies)
    select ${JSON.stringify(counts)}::text::json where ${counts.length > 0} and exists (select from changed)`;
  await recordTransformRuns(sql, outcomes);
}
