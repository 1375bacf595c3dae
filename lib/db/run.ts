import { sql, type SQL } from "drizzle-orm";
import { PgDialect } from "drizzle-orm/pg-core";
import type { Executor, Queryable } from "./client";

/**
 * Runs a statement in the caller's transaction. It lets code on the Drizzle pool and code on the driver's own pool
 * share the same SQL.
 */
export type Run = <Row = never>(statement: SQL) => Promise<Row[]>;

const dialect = new PgDialect();

/** Returns a `Run` for the driver's own pool (`Pools.sql`), or a transaction on it. */
export const runOnRaw =
  (tx: Queryable): Run =>
  <Row>(statement: SQL) => {
    const query = dialect.sqlToQuery(statement);
    return tx.unsafe(query.sql, query.params as string[], { prepare: true }) as unknown as Promise<Row[]>;
  };

/** Returns a `Run` for the Drizzle pool (`Pools.db`), or a transaction on it. */
export const runOn =
  (tx: Executor): Run =>
  <Row>(statement: SQL) =>
    tx.execute(statement) as unknown as Promise<Row[]>;

/** A JSON parameter. It is sent as text, because the two pools serialise JSON differently but leave text unchanged. */
export const jsonOf = (value: unknown): SQL => sql`${JSON.stringify(value)}::text::json`;

export const textArray = (values: Iterable<string>): SQL => sql`${sql.param([...values])}::text[]`;

/** Reads the database's clock, by which leases and due times are judged. In a transaction it is the time of its start. */
export async function databaseNow(db: Executor): Promise<Date> {
  const [row] = await runOn(db)<{ ms: number }>(sql`select 1000 * date_part('epoch', now()) as ms`);
  return new Date(row!.ms);
}
