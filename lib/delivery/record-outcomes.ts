import type { Queryable } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import type { Outcome } from "./outcome";

function talliesOf(outcomes: Outcome[]): TrafficCount[] {
  const tallies = new Map<string, Required<Omit<TrafficCount, "received" | "duplicates" | "rejected">>>();
  for (const { job, attempt, result } of outcomes) {
    if (!attempt || job.alert || job.destination.type === "listener") continue;
    const { id: subjectId, teamId } = job.destination;
    const at = attempt.startedAt.getTime() + attempt.durationMs;
    const tally = tallies.get(subjectId) ?? {
      teamId,
      subjectId,
      at,
      delivered: 0,
      failedAttempts: 0,
      dead: 0,
      latenciesMs: [],
    };
    tallies.set(subjectId, tally);
    tally[attempt.succeeded ? "delivered" : "failedAttempts"]++;
    if (result === "failed") tally.dead++;
    if (attempt.succeeded && !job.resend && !job.replayId) tally.latenciesMs.push(Math.round(at - job.createdMs));
  }
  return [...tallies.values()];
}

const rowOf = ({ job, result, waitMs, attempt }: Outcome) => ({
  id: job.deliveryId,
  lease: job.lease,
  result,
  served: result === "void" || (job.resend && result !== "deferred") ? 1 : 0,
  wait: waitMs,
  trigger: job.trigger,
  at: attempt?.startedAt.toISOString(),
  ms: attempt?.durationMs,
  code: attempt?.statusCode,
  error: attempt?.error,
  target: attempt?.requestHeaders || attempt?.requestBody ? job.destination.target : undefined,
  sent_headers: attempt?.requestHeaders,
  sent_body: attempt?.requestBody,
  got_headers: attempt?.responseHeaders,
  got_body: attempt?.responseBody,
});

/**
 * Writes attempts and what follows from them, in one statement that is safe to repeat. Where the lease was lost, the
 * attempt is still kept and a success still counts. A delivery that was cancelled meanwhile is not tried again.
 * Like all that changes both, it locks a delivery's queue row before the delivery.
 */
export async function recordOutcomes(sql: Queryable, outcomes: Outcome[]): Promise<void> {
  const rows = outcomes.map(rowOf).sort((a, b) => (a.id < b.id ? -1 : 1));
  const tallies = talliesOf(outcomes);
  await sql`
    with given as materialized (
      select r.*, coalesce(q.lease = r.lease, false) as held, q.lease is null as free, q.resends
      from json_to_recordset(${JSON.stringify(rows)}::text::json) as r(id text, lease text, result text, served int,
        wait float8, trigger text, at timestamptz, ms int, code int, error text, target text,
        sent_headers json, sent_body text, got_headers json, got_body text)
      left join lateral (select lease, resends from delivery_queue where delivery_id = r.id for update) q on true
    ), changed as (
      update deliveries d set
        attempt_count = attempt_count + (g.at is not null)::int,
        failures = failures + (g.held and g.result in ('retrying', 'failed'))::int,
        status = case
          when g.result = 'succeeded' or g.held and g.result = 'skipped' and status <> 'succeeded' then g.result
          when not g.held or status not in ('pending', 'retrying') then status
          when g.result in ('retrying', 'failed') then g.result
          when g.result = 'gone' then 'pending'
          when g.result = 'void' and not exists (select from events where id = d.event_id) then 'cancelled'
          else status end,
        next_attempt_at = case
          when g.result = 'succeeded' or status not in ('pending', 'retrying') then null
          when not g.held or g.result in ('unchanged', 'deferred', 'void') then next_attempt_at
          when g.result = 'retrying' then now() + g.wait * interval '1 ms' end,
        updated_at = now()
      from given g
      where d.id = g.id
        and (g.held or g.at is not null and not exists (select from attempts where delivery_id = g.id and started_at = g.at))
      returning g.*, d.team_id, d.attempt_count, d.next_attempt_at, d.status in ('pending', 'retrying') as waiting,
        greatest(0, g.resends - g.served * g.held::int) as resends_left
    ), attempted as (
      insert into attempts (delivery_id, number, team_id, trigger, started_at, duration_ms, succeeded, status_code,
        error, target, request_headers, request_body, response_headers, response_body)
      select id, attempt_count, team_id, trigger, at, ms, result = 'succeeded', code,
        error, target, sent_headers, sent_body, got_headers, got_body
      from changed where at is not null
    ), ended as (
      delete from delivery_queue q using (
        select id from changed where (held or free) and not waiting and resends_left = 0
        union all
        select id from given where held and result = 'void' and not exists (select from deliveries where id = given.id)
      ) c where q.delivery_id = c.id
    ), released as (
      update delivery_queue q set lease = null, resends = c.resends_left,
        due_at = case
          when c.result = 'deferred' then now() + c.wait * interval '1 ms'
          when c.resends_left > 0 then 'epoch'
          else greatest(c.next_attempt_at, now()) end,
        replay_id = case when c.result in ('deferred', 'void') then replay_id end
      from changed c where q.delivery_id = c.id and c.held and (c.waiting or c.resends_left > 0)
    )
    insert into derive_queue (tallies)
    select ${JSON.stringify(tallies)}::text::json where ${tallies.length > 0} and exists (select from changed)`;
}
