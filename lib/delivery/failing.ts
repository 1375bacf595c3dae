import { sql, type SQL } from "drizzle-orm";
import { later, MINUTE } from "@/lib/base/clock";
import { ALERT_RULES } from "@/lib/domain/alerts";
import { FAILED, RECENT_ATTEMPTS, SUCCEEDED } from "@/lib/domain/recent-attempts";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";

// When a destination or a transform counts as failing, and a backlog as growing, as SQL. The overview and the alerts
// share it, so that they cannot disagree. `row` is the alias of a row of `destinations` or `transform_failures`.

/** This many failures in a row count as failing, however many attempts succeeded before them. */
const FAILURES_IN_A_ROW = 3;

export const recentFailures = (row: string): SQL =>
  sql`length(replace(${sql.identifier(row)}.recent_attempts, ${SUCCEEDED}, ''))`;

/**
 * A quarter or more of the recent attempts failed. Once the latest attempt has succeeded, it takes at least two
 * failures, and they count only for an hour, so that a quiet destination is not failing for ever.
 */
function failsOften(row: string, now: Date): SQL {
  const alias = sql.identifier(row);
  const failures = recentFailures(row);
  const since = later(now, -RECENT_ATTEMPTS.ms).toISOString();
  return sql`(${failures} * 4 >= length(${alias}.recent_attempts) and (
    right(${alias}.recent_attempts, 1) = ${FAILED} or ${failures} >= 2 and ${alias}.last_failure_at > ${since}))`;
}

/** A destination that has not been attempted since an upgrade has failures in a row, and no recent attempts. */
export function destinationIsFailing(row: string, now: Date): SQL {
  const alias = sql.identifier(row);
  return sql`(${alias}.status = 'active' and (${failsOften(row, now)}
    or ${alias}.consecutive_failures >= case when ${alias}.recent_attempts = '' then 1 else ${FAILURES_IN_A_ROW} end))`;
}

/**
 * The `from` and `where` clauses for the failing transforms of a destination's routes, under the alias `failing`.
 * `attempt` is the latest attempt that failed in the transform, and is null once its event has been erased.
 */
export const failingTransforms = (destinationId: SQL, now: Date): SQL => sql`transform_failures failing
  join routes route on route.id = failing.route_id and route.deleted_at is null and route.transform is not null
  left join lateral (
    select error, (select event_id from deliveries where id = delivery_id) as event_id from attempts
    where delivery_id = failing.last_delivery_id and not succeeded and started_at <= failing.last_failure_at
    order by number desc limit 1
  ) attempt on true
  where failing.destination_id = ${destinationId} and ${failsOften("failing", now)}`;

/**
 * A person has stopped the destination, or no consumer fetches from it, and events are piling up. A listener is left
 * out, and so is a destination that the hub has stopped, which has an alert of its own.
 */
export function backlogIsGrowing(row: string, now: Date): SQL {
  const alias = sql.identifier(row);
  const since = later(now, -ALERT_RULES.backlogMinutes * MINUTE).toISOString();
  const queued = sql`from delivery_queue queued where destination_id = ${alias}.id
    and (select ${NOT_AN_ALERT} from deliveries where id = queued.delivery_id) order by position`;
  return sql`(case
    when ${alias}.status in ('paused', 'disabled') and ${alias}.status_reason is null and ${alias}.type <> 'listener'
      or ${alias}.status = 'active' and ${alias}.type = 'pull' and coalesce(${alias}.listened_at, ${alias}.created_at) < ${since}
    then coalesce(
      (select true ${queued} offset ${ALERT_RULES.backlogDeliveries - 1} limit 1),
      (select (select created_at < ${since} from deliveries where id = queued.delivery_id) ${queued} limit 1),
      false)
    else false end)`;
}
