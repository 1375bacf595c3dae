import { sql, type SQL } from "drizzle-orm";
import type { Core } from "@/lib/db/core";

/** The charts reach back no further. */
const ROLLUP_DAYS = 90;

const STEP = 1000;

/** Removes some of the small rows that have had their time. True when there may be more. */
export async function pruneExpired({ db, clock }: Core): Promise<boolean> {
  const now = sql`${clock().toISOString()}::timestamptz`;
  const retention = sql`${now} - (select retention_days from teams where id = team_id) * interval '24 hours'`;
  const expired: Record<string, SQL> = {
    // A held request was answered 200 and has not been judged, so no age removes it. One that then failed ages from
    // the latest secret, which may be mistyped.
    rejections: sql`state <> 'held' and received_at < ${retention} and not (state = 'kept' and exists (
      select from connection_secrets where connection_id = rejections.connection_id and created_at >= ${retention}))`,
    replays: sql`finished_at < ${retention}`,
    alerts: sql`ended_at < ${retention}`,
    rollups: sql`bucket < ${now} - ${ROLLUP_DAYS}::int * interval '24 hours'`,
    rate_limits: sql`resets_at < ${now}`,
    sessions: sql`expires_at < ${now}`,
    account_links: sql`expires_at < ${now}`,
  };
  let more = false;
  for (const [name, condition] of Object.entries(expired)) {
    const table = sql.identifier(name);
    const { count } = await db.execute(sql`
      delete from ${table} where ctid = any(array(select ctid from ${table} where ${condition} limit ${STEP}))`);
    more ||= count === STEP;
  }
  return more;
}
