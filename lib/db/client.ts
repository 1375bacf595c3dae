import { drizzle, type PostgresJsDatabase } from "drizzle-orm/postgres-js";
import type postgres from "postgres";
import { SECOND } from "@/lib/base/clock";
import { openPool, watchForStalls } from "./pool";

export type Database = PostgresJsDatabase;
/** Drizzle's handle on the database, or on a transaction in it. */
export type Executor = Omit<Database, "$client">;
export type Sql = postgres.Sql;
/** A pool of the `postgres` driver, or a transaction on one. */
export type Queryable = postgres.Sql | postgres.TransactionSql;

export interface Pools {
  /** The Drizzle pool, for services and maintenance. */
  db: Database;
  /**
   * The driver's own pool, for the statements that run for every event. It is separate so that a slow page or export
   * cannot delay the response to a vendor, and because Drizzle changes how its pool serialises times and JSON.
   */
  sql: Sql;
  close(): Promise<void>;
}

/**
 * Planner settings for the `sql` pool. Its statements are prepared once, often while their tables are nearly empty, and
 * the cached plan must still be fast after a burst. All of them are index lookups, so other plans are disabled.
 */
const BY_INDEX_ONLY = {
  enable_seqscan: "off",
  enable_bitmapscan: "off",
  enable_hashjoin: "off",
  enable_mergejoin: "off",
  plan_cache_mode: "force_generic_plan",
  jit: "off",
};

/** A statement that runs this long is assumed to be on a connection that was dropped silently, as in a failover. */
const STALL_MS = 15 * SECOND;

export function openPools(url: string, stallMs = STALL_MS): Pools {
  const common = { max: 10, connect_timeout: 3, keep_alive: 10 };
  // Without this timeout, the server would hold the locks of a silently dropped connection for hours.
  const idleTimeout = { idle_in_transaction_session_timeout: 2 * STALL_MS };
  const perEvent = openPool(url, {
    ...common,
    connection: { ...idleTimeout, ...BY_INDEX_ONLY, lock_timeout: STALL_MS / 3 },
  });
  // Drizzle installs its serialisers for times and JSON when it is given a pool, so it must be given each renewed pool.
  const general = openPool(url, { ...common, connection: idleTimeout }, (pool) => drizzle(pool));
  /**
   * A statement of the general pool may take long for a good reason. But if the other pool has lost a connection since
   * this one was opened, this one's may have been dropped too, and without notice.
   */
  function onSlowGeneralStatement(): void {
    if (perEvent.openedAt() > general.openedAt()) general.renew();
  }
  return {
    db: drizzle(watchForStalls(general.sql, stallMs, onSlowGeneralStatement), { casing: "snake_case" }),
    sql: watchForStalls(perEvent.sql, stallMs, () => [perEvent, general].forEach((pool) => pool.renew())),
    async close() {
      await Promise.all([general.close(), perEvent.close()]);
    },
  };
}

/** Returns false for a standby or a database that has been made read-only. Throws if the database is unreachable. */
export async function isWritable(sql: Sql): Promise<boolean> {
  const [row] = await sql<[{ writable: boolean }]>`select current_setting('transaction_read_only') = 'off' as writable`;
  return row.writable;
}

/** Whether an error means that the database is unreachable or cannot write, and not that the statement is wrong. */
export function isDatabaseUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code } = error as NodeJS.ErrnoException;
  // SQLSTATE 08: connection failure. 25006: read-only server. 25P03: idle transaction ended. 53: out of resources.
  // 55P03: lock timeout. 57: shutdown or cancellation. 58: I/O error. CONNECT…: the driver's codes. E…: the system's.
  return /^(08|25006|25P03|53|55P03|57|58|CONNECT|E[A-Z_]+$)/.test(code ?? "") || isDatabaseUnavailable(error.cause);
}
