import { sql } from "drizzle-orm";
import { SECOND } from "@/lib/base/clock";
import type { Log } from "@/lib/base/log";
import type { Database } from "@/lib/db/client";

export interface EndAbandonedTransactionsDeps {
  db: Database;
  log: Log;
}

/** Twice the time after which a hub gives up on a statement, so nobody is still waiting for the transaction. */
const ABANDONED_AFTER_MS = 30 * SECOND;

/**
 * Ends the hub's own database sessions that have long been waiting for the rest of a statement, as after a connection
 * was dropped silently. The driver sends a statement in two round trips. Between them the session counts as active, so
 * the idle timeout does not end it, and its locks would stop draining and deriving for hours. A restore's COPY may
 * rightly wait that long, and is left alone.
 */
export async function endAbandonedTransactions(
  { db, log }: EndAbandonedTransactionsDeps,
  afterMs = ABANDONED_AFTER_MS,
): Promise<void> {
  const ended = await db.execute(sql`
    select pg_terminate_backend(pid) from pg_stat_activity
    where datname = current_database() and usename = session_user
      and application_name = current_setting('application_name')
      and state = 'active' and wait_event = 'ClientRead' and query !~* '^[[:space:]]*copy'
      and state_change < now() - ${afterMs}::int * interval '1 millisecond'`);
  if (ended.length > 0) log.warn({ sessions: ended.length }, "database sessions that had been abandoned were ended");
}
