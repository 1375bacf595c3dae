import { drizzle, type PostgresJsDatabase } from "drizzle-orm/postgres-js";
import type postgres from "postgres";
import { SECOND } from "@/lib/base/clock";
import { openPool, watchForStalls } from "./pool";

export type Database = PostgresJsDatabase;
/** The database, or a transaction in it. */
export type Executor = Omit<Database, "$client">;
export type Sql = postgres.Sql;
/** A raw pool, or a transaction in one. */
export type Queryable = postgres.Sql | postgres.TransactionSql;

export interface Pools {
  /** For services and upkeep. */
  db: Database;
  /**
   * For the statements that run for every event. A pool of its own, so that no page or export can keep a vendor
   * waiting, and because Drizzle changes how its pool writes times and JSON.
   */
  sql: Sql;
  close(): Promise<void>;
}

/**
 * The hot statements are prepared once, often while their tables are nearly empty, and must still be quick after a
 * burst. Every one of them is a look-up by index, so the planner is left no other choice.
 */
const BY_INDEX_ONLY = {
  enable_seqscan: "off",
  enable_bitmapscan: "off",
  enable_hashjoin: "off",
  enable_mergejoin: "off",
  plan_cache_mode: "force_generic_plan",
  jit: "off",
};

/** A connection that is cut without a word, as by a failover, is given up after this long. */
const STALL_MS = 15 * SECOND;

export function openPools(url: string): Pools {
  const common = { max: 10, connect_timeout: 3, keep_alive: 10 };
  // The server's side of such a connection would hold its locks for hours.
  const abandoned = { idle_in_transaction_session_timeout: 2 * STALL_MS };
  // Drizzle sets how a pool reads and writes times and JSON when it first sees the pool.
  const general = openPool(url, { ...common, connection: abandoned }, (pool) => drizzle(pool));
  const hot = openPool(url, { ...common, connection: { ...abandoned, ...BY_INDEX_ONLY, lock_timeout: STALL_MS / 3 } });
  return {
    db: drizzle(general.sql, { casing: "snake_case" }),
    sql: watchForStalls(hot.sql, STALL_MS, () => [hot, general].forEach((pool) => pool.renew())),
    async close() {
      await Promise.all([general.close(), hot.close()]);
    },
  };
}

/** Whether the database could not be reached or could not write, as against a statement being wrong. */
export function isDatabaseUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code } = error as NodeJS.ErrnoException;
  return /^(08|25006|25P03|53|55P03|57|58|CONNECT|E[A-Z_]+$)/.test(code ?? "") || isDatabaseUnavailable(error.cause);
}
