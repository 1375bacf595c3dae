import { sql, type SQL } from "drizzle-orm";
import { later, MINUTE } from "@/lib/base/clock";
import { firstIdAt } from "@/lib/base/ids";
import { MIB } from "@/lib/base/limits";
import type { Settings } from "@/lib/base/settings";
import { ALERT_RULES, type AlertKind } from "@/lib/domain/alerts";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";

/** When an alert of one kind is on, as SQL over the row `subject` of `table`. */
export interface Condition {
  table: "destinations" | "connections" | "teams";
  /** An open alert ends when this stops holding. */
  lasts: SQL;
  /** Must hold too for one to start. */
  starts?: SQL;
  /** Text for its words. */
  fact: SQL;
}

/** A look-up for each subject. The planner may answer `exists` by reading the whole of the other table. */
const any = (rows: SQL) => sql`(select true from ${rows} limit 1) is not null`;

// The fate of an alert's own message is never a reason for another.
const deadSince = (time: Date) =>
  any(sql`deliveries
    where destination_id = subject.id and status = 'failed' and updated_at > ${time.toISOString()} and ${NOT_AN_ALERT}
    order by updated_at desc`);

const EVENTS_WAIT = any(sql`delivery_queue queued
  where destination_id = subject.id and (select ${NOT_AN_ALERT} from deliveries where id = queued.delivery_id)
  order by position`);

const rejectedSince = (time: Date, count: number) =>
  any(sql`rejections where connection_id = subject.id and id >= ${firstIdAt("rej", time)} and state <> 'held'
    order by id desc offset ${count - 1}`);

export function conditionsAt(now: Date, settings: Settings): Record<AlertKind, Condition> {
  const ago = (minutes: number) => later(now, -minutes * MINUTE);
  const recentlyDead = deadSince(ago(ALERT_RULES.deadLettersQuietMinutes));
  const stopped = (status: string): Condition => ({
    table: "destinations",
    lasts: sql`subject.status = ${status}`,
    // Without a reason, a person set the status, and needs no telling.
    starts: sql`subject.status_reason is not null and (${EVENTS_WAIT} or ${recentlyDead})`,
    fact: sql`subject.status_reason`,
  });
  const percent = sql`floor(subject.stored_bytes * 100.0 / coalesce(subject.quota_bytes, ${settings.TEAM_QUOTA_MB * MIB}))`;
  const storage = (starts: number, ends: number): Condition => ({
    table: "teams",
    lasts: sql`${percent} >= ${ends}`,
    starts: sql`${percent} >= ${starts}`,
    fact: percent,
  });
  const lastEvent = sql`(select last_event_at from connection_activity where connection_id = subject.id)`;
  return {
    destination_suspended: stopped("suspended"),
    destination_disabled: stopped("disabled"),
    dead_letters: {
      table: "destinations",
      starts: sql`subject.type <> 'listener'`,
      lasts: recentlyDead,
      fact: sql`subject.last_error`,
    },
    rejection_burst: {
      table: "connections",
      lasts: rejectedSince(ago(ALERT_RULES.burstQuietMinutes), 1),
      starts: rejectedSince(ago(ALERT_RULES.burstMinutes), ALERT_RULES.burstRejections),
      fact: sql`subject.provider`,
    },
    connection_silent: {
      table: "connections",
      lasts: sql`subject.silence_minutes is not null and coalesce(${lastEvent}, subject.created_at)
        < ${now.toISOString()}::timestamptz - make_interval(mins => subject.silence_minutes)`,
      fact: sql`subject.silence_minutes`,
    },
    storage_near_quota: storage(ALERT_RULES.storageStartsPercent, ALERT_RULES.storageEndsPercent),
    storage_full: storage(100, ALERT_RULES.fullEndsPercent),
  };
}
