import { sql, type SQL } from "drizzle-orm";
import { later, MINUTE } from "@/lib/base/clock";
import { MIB } from "@/lib/base/limits";
import type { Settings } from "@/lib/base/settings";
import { ALERT_RULES } from "@/lib/domain/alerts";

// Triggers count every row that a team stores or removes, in the transaction that does so. They are defined in the
// migration `storage_and_search`, and write to `storage_changes`. So a team's usage is its row of `teams` plus its rows
// there, and is exact whether or not any background job is running.

/** The bytes that an event counts in addition to its body and headers. They stand for its indexes and search terms. */
export const EVENT_OVERHEAD_BYTES = 2000;

/** A team that prunes may be this far over its quota while pruning catches up: a share of the quota, and a fixed size. */
const OVERDRAFT = { share: 0.1, bytes: 256 * MIB };

type QuotaSettings = Pick<Settings, "TEAM_QUOTA_MB">;

/** SQL expressions about the storage of one team. `alias` is the name that the query gives to `teams`. */
export function storageSql(alias: string, settings: QuotaSettings) {
  const usage = (column: string) =>
    `(${alias}.${column} + (select coalesce(sum(${column}), 0) from storage_changes where team_id = ${alias}.id))::float8`;
  const kept = usage("stored_bytes");
  const quota = `coalesce(${alias}.quota_bytes, ${settings.TEAM_QUOTA_MB * MIB})::float8`;
  return {
    /** The bytes of all but the rejections that got 401. These decide whether the team is full. */
    kept,
    /** The bytes of the rejections that got 401. */
    rejected: usage("rejected_bytes"),
    quota,
    /** Whether the team's connections refuse new events. */
    refusing: `(${kept} >= case when ${alias}.when_full = 'refuse' or ${alias}.nothing_to_prune then ${quota}
      else ${quota} * ${1 + OVERDRAFT.share} + ${OVERDRAFT.bytes} end)`,
  };
}

/** The same expressions, as fields to select from `teams`. */
export function storageFields(settings: QuotaSettings) {
  const { kept, rejected, quota, refusing } = storageSql("teams", settings);
  return {
    storedBytes: sql.raw(`${kept} + ${rejected}`) as SQL<number>,
    rejectedBytes: sql.raw(rejected) as SQL<number>,
    quotaBytes: sql.raw(quota) as SQL<number>,
    refusing: sql.raw(refusing) as SQL<boolean>,
  };
}

/** SQL for whether a team has what pruning gives up last: dead letters, or deliveries for a disabled destination. */
export const hasUndelivered = (teamId: SQL): SQL<boolean> => sql`(
  exists (select from deliveries where team_id = ${teamId} and status = 'failed' offset 0)
  or exists (select from destinations where team_id = ${teamId} and status = 'disabled' and (
    select true from delivery_queue where destination_id = destinations.id order by position limit 1)))`;

/** SQL for whether a row of `connection_activity` shows a connection that is refusing requests. */
export function refusedRecently(now: Date): SQL<boolean> {
  const ago = (minutes: number) => later(now, -minutes * MINUTE).toISOString();
  return sql`coalesce(last_refused_at > ${ago(ALERT_RULES.refusingMinutes)}
    or last_refused_at > greatest(last_event_at, ${ago(ALERT_RULES.refusingWithoutEventMinutes)}), false)`;
}
