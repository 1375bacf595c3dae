import { sql, type SQL } from "drizzle-orm";
import { later, MINUTE } from "@/lib/base/clock";
import { firstIdAt } from "@/lib/base/ids";
import type { Settings } from "@/lib/base/settings";
import { looksSigned } from "@/lib/db/schema";
import { ACCEPTS_ATTEMPTS, IS_LISTENER } from "@/lib/delivery/due-rule";
import { stalledSecondsSql } from "@/lib/delivery/engine-stall";
import { backlogIsGrowing, destinationIsFailing, failingTransforms, recentFailures } from "@/lib/delivery/failing";
import { ALERT_RULES, type AlertKind } from "@/lib/domain/alerts";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";
import { hasUndelivered, refusedRecently, storageSql } from "@/lib/events/quota";

/** The condition for one kind of alert, as SQL about its subject: a row of `table` with the alias `subject`. */
export interface Condition {
  table: "destinations" | "connections" | "teams";
  /** An alert starts only if this is true, and ends when it no longer is. */
  holds: SQL;
  /** A further condition that must be true for an alert to start. */
  toStart?: SQL;
  /** A value to include in the alert's message, such as the last error. */
  detail: SQL;
}

/** Like `exists`, but forces an index look-up for each subject. For `exists`, the planner may scan the whole table. */
const anyRow = (rows: SQL) => sql`(select true from ${rows} limit 1) is not null`;

// Deliveries of alerts are ignored here and below, so that one alert can never cause another.
const failedSince = (time: Date) =>
  anyRow(sql`deliveries
    where destination_id = subject.id and status = 'failed' and updated_at > ${time.toISOString()} and ${NOT_AN_ALERT}
    order by updated_at desc`);

const HAS_QUEUED_EVENTS = anyRow(sql`delivery_queue queued
  where destination_id = subject.id and (select ${NOT_AN_ALERT} from deliveries where id = queued.delivery_id)
  order by position`);

const rejectedSince = (time: Date, count: number, which = sql`true`) =>
  anyRow(sql`rejections where connection_id = subject.id and id >= ${firstIdAt("rej", time)} and state <> 'held'
    and ${which} order by id desc offset ${count - 1}`);

function storageConditions(now: Date, settings: Settings) {
  const { kept, quota, refusing } = storageSql("subject", settings);
  const percent = sql.raw(`floor(${kept} * 100 / ${quota})`);
  const nearlyFull = {
    table: "teams",
    holds: sql`${percent} >= ${ALERT_RULES.storageEndsPercent}`,
    toStart: sql`${percent} >= ${ALERT_RULES.storageStartsPercent}`,
    detail: sql`concat_ws(' ', ${percent}, subject.when_full)`,
  } as const;
  const recently = later(now, -ALERT_RULES.prunedQuietMinutes * MINUTE).toISOString();
  return {
    storage_near_quota: nearlyFull,
    storage_full: {
      table: "teams",
      holds: sql`${sql.raw(refusing)} or subject.when_full = 'refuse' and ${percent} >= ${ALERT_RULES.fullEndsPercent}`,
      toStart: sql.raw(refusing),
      detail: sql`subject.when_full`,
    },
    undelivered_at_risk: {
      ...nearlyFull,
      holds: sql`subject.when_full = 'prune' and ${nearlyFull.holds} and ${hasUndelivered(sql`subject.id`)}`,
      detail: percent,
    },
    undelivered_pruned: {
      table: "teams",
      holds: sql`coalesce(subject.undelivered_pruned_at > ${recently}, false)`,
      detail: sql`concat_ws(' ', subject.pruned_failed, subject.pruned_waiting)`,
    },
  } satisfies Record<string, Condition>;
}

function forwardingConditions(now: Date) {
  const failures = recentFailures("subject");
  const recently = later(now, -ALERT_RULES.failingQuietMinutes * MINUTE).toISOString();
  const transforms = failingTransforms(sql`subject.id`, now);
  return {
    destination_failing: {
      table: "destinations",
      holds: sql`${destinationIsFailing("subject", now)} or subject.status = 'active'
        and ${failures} * 10 > length(subject.recent_attempts) and subject.last_failure_at > ${recently}`,
      toStart: sql`${destinationIsFailing("subject", now)} and subject.type <> 'listener'
        and ${failures} >= ${ALERT_RULES.destinationFailures}`,
      detail: sql`concat(${failures}, ' of its last ', length(subject.recent_attempts),
        ' attempts failed. The last error: ', subject.last_error)`,
    },
    // The error is left out of the message, because a transform's error can quote the event.
    transform_failing: {
      table: "destinations",
      holds: anyRow(transforms),
      toStart: sql`subject.type <> 'listener'
        and ${anyRow(sql`${transforms} and ${recentFailures("failing")} >= ${ALERT_RULES.transformFailures}`)}`,
      detail: sql`(select (select name from connections where id = route.connection_id) from ${transforms}
        order by failing.last_failure_at desc limit 1)`,
    },
    backlog_growing: { table: "destinations", holds: backlogIsGrowing("subject", now), detail: sql`subject.status` },
  } satisfies Record<string, Condition>;
}

export function conditionsAt(now: Date, settings: Settings): Record<AlertKind, Condition> {
  const ago = (minutes: number) => later(now, -minutes * MINUTE);
  const recentlyFailed = failedSince(ago(ALERT_RULES.deadLettersQuietMinutes));
  const stopped = (status: string): Condition => ({
    table: "destinations",
    holds: sql`subject.status = ${status}`,
    // A status without a reason was set by a person, who does not need an alert about it.
    toStart: sql`subject.status_reason is not null and (${HAS_QUEUED_EVENTS} or ${recentlyFailed})`,
    detail: sql`subject.status_reason`,
  });
  const lastEvent = sql`(select last_event_at from connection_activity where connection_id = subject.id)`;
  return {
    destination_suspended: stopped("suspended"),
    destination_disabled: stopped("disabled"),
    dead_letters: {
      table: "destinations",
      toStart: sql`subject.type <> 'listener'`,
      holds: recentlyFailed,
      detail: sql`subject.last_error`,
    },
    // Junk counts too, because a vendor whose signing is turned off looks the same. The message says which it was.
    rejection_burst: {
      table: "connections",
      holds: rejectedSince(ago(ALERT_RULES.burstQuietMinutes), 1),
      toStart: rejectedSince(ago(ALERT_RULES.burstMinutes), ALERT_RULES.burstRejections),
      detail: sql`concat_ws(' ', subject.provider, case when not subject.unsigned
        and not (${rejectedSince(ago(ALERT_RULES.burstMinutes), 1, looksSigned)}) then 'junk' end)`,
    },
    connection_silent: {
      table: "connections",
      holds: sql`subject.silence_minutes is not null and coalesce(${lastEvent}, subject.created_at)
        < ${now.toISOString()}::timestamptz - make_interval(mins => subject.silence_minutes)`,
      detail: sql`subject.silence_minutes`,
    },
    connection_refusing: {
      table: "connections",
      holds: anyRow(sql`connection_activity where connection_id = subject.id and ${refusedRecently(now)}`),
      detail: sql`(select last_refusal from connection_activity where connection_id = subject.id)`,
    },
    engine_stalled: {
      table: "teams",
      holds: sql.raw(`${stalledSecondsSql(settings)} is not null`),
      toStart: anyRow(sql`destinations d
        where d.team_id = subject.id and ${sql.raw(`${ACCEPTS_ATTEMPTS} and not ${IS_LISTENER}`)}
          and ${anyRow(sql`delivery_queue where destination_id = d.id and due_at <= now() order by due_at`)}`),
      detail: sql`null`,
    },
    ...storageConditions(now, settings),
    ...forwardingConditions(now),
  };
}
