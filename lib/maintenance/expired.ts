import { sql, type SQL } from "drizzle-orm";
import type { Clock } from "@/lib/base/clock";
import type { Database } from "@/lib/db/client";

export interface PruneExpiredDeps {
  db: Database;
  clock: Clock;
}

/** Roll-ups are stored for as long as the longest period that the charts show. */
const ROLLUP_DAYS = 90;

const BATCH_ROWS = 1000;

/** Deletes one batch of expired rows from each of the tables below. Returns true if there may be more. */
export async function pruneExpired({ db, clock }: PruneExpiredDeps): Promise<boolean> {
  const now = sql`${clock().toISOString()}::timestamptz`;
  const retention = sql`${now} - (select retention_days from teams where id = team_id) * interval '24 hours'`;
  const expired: Record<string, SQL> = {
    // A held request got a 200 and has not been verified yet, so it never expires. One that later failed verification
    // (state `kept`) expires only when the connection's latest secret is also older than the retention period, because
    // that secret may be mistyped. Likewise, it stays for the whole period after its connection is deleted.
    rejections: sql`state <> 'held' and received_at < ${retention} and not (state = 'kept' and exists (
      select from connection_secrets where connection_id = rejections.connection_id and created_at >= ${retention}
      union all select from connections where id = rejections.connection_id and deleted_at >= ${retention}))`,
    replays: sql`finished_at < ${retention}`,
    alerts: sql`ended_at < ${retention}`,
    rollups: sql`bucket < ${now} - ${ROLLUP_DAYS}::int * interval '24 hours'`,
    rate_limits: sql`resets_at < ${now}`,
    used_proofs: sql`expires_at < ${now}`,
    sessions: sql`expires_at < ${now}`,
    account_links: sql`expires_at < ${now}`,
  };
  // A request can be held just after its connection was deleted, by a process that had not yet heard of that.
  await db.execute(sql`
    update rejections set state = 'kept', reason = 'connection_deleted'
    where state = 'held' and connection_id = any(array(select id from connections where deleted_at is not null))`);
  let more = false;
  for (const [name, condition] of Object.entries(expired)) {
    const table = sql.identifier(name);
    const { count } = await db.execute(sql`
      delete from ${table} where ctid = any(array(select ctid from ${table} where ${condition} limit ${BATCH_ROWS}))`);
    more ||= count === BATCH_ROWS;
  }
  return more;
}
