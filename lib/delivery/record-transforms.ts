import type { Queryable } from "@/lib/db/client";
import { FAILED, RECENT_ATTEMPTS, withResult } from "@/lib/domain/recent-attempts";
import type { RecordedOutcome } from "./outcome";

interface RouteRuns {
  id: string;
  results: string;
  failed_delivery_id?: string;
  failed_at?: Date;
}

/** Groups the runs by route. A route whose transform has not failed lately is left out, and so costs no statement. */
function runsByRoute(outcomes: RecordedOutcome[]): RouteRuns[] {
  const routes = new Map<string, RouteRuns>();
  for (const { job, attempt, result, transformFailed = false } of outcomes) {
    const { routeId } = job;
    const ran = attempt !== undefined || result === "skipped";
    if (!routeId || !ran || !(transformFailed || job.transformFailedLately || routes.has(routeId))) continue;
    const runs = routes.get(routeId) ?? { id: routeId, results: "" };
    routes.set(routeId, runs);
    runs.results = withResult(runs.results, !transformFailed);
    if (transformFailed) Object.assign(runs, { failed_delivery_id: job.deliveryId, failed_at: attempt!.startedAt });
  }
  return [...routes.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}

/** Keeps the results of each failing transform's latest runs. A route's row is deleted once none of them is a failure. */
export async function recordTransformRuns(sql: Queryable, outcomes: RecordedOutcome[]): Promise<void> {
  const routes = runsByRoute(outcomes);
  if (routes.length === 0) return;
  const rows = await sql<{ id: string; recent: string }[]>`
    insert into transform_failures as t
      (route_id, team_id, destination_id, recent_attempts, last_failure_at, last_delivery_id)
    select r.id, r.team_id, r.destination_id, runs.results, coalesce(runs.failed_at, 'epoch'),
      coalesce(runs.failed_delivery_id, '')
    from json_to_recordset(${JSON.stringify(routes)}::text::json)
      as runs(id text, results text, failed_delivery_id text, failed_at timestamptz)
    join routes r on r.id = runs.id
    on conflict (route_id) do update set
      recent_attempts = right(t.recent_attempts || excluded.recent_attempts, ${RECENT_ATTEMPTS.count}::int),
      last_failure_at = greatest(t.last_failure_at, excluded.last_failure_at),
      last_delivery_id = coalesce(nullif(excluded.last_delivery_id, ''), t.last_delivery_id)
    returning route_id as id, recent_attempts as recent`;
  const recovered = rows.filter(({ recent }) => !recent.includes(FAILED)).map(({ id }) => id);
  if (recovered.length === 0) return;
  await sql`
    delete from transform_failures
    where route_id = any(${recovered}::text[]) and strpos(recent_attempts, ${FAILED}) = 0`;
}
