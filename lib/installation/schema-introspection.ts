import type { ISql } from "postgres";
import { MIGRATIONS_TABLE, ownSchema } from "@/lib/db/migrate";

// Backup and key rotation read the schema from PostgreSQL's catalogue, so that a new table or column cannot be
// forgotten.

export interface Table {
  name: string;
  columns: string[];
}

interface Sequence {
  name: string;
  /** The last value used. Null if the sequence has never been used. */
  value: string | null;
}

const namespace = (sql: ISql) => sql`(select oid from pg_namespace where nspname = ${ownSchema(sql)})`;

/** Lists the tables, each with its writable columns (not the generated ones). */
export async function listTables(sql: ISql): Promise<Table[]> {
  const tables = await sql<Table[]>`
    select relname as name, json_agg(attname order by attnum) as columns
    from pg_class join pg_attribute on attrelid = pg_class.oid
    where relnamespace = ${namespace(sql)} and relkind = 'r' and relname <> ${MIGRATIONS_TABLE}
      and attnum > 0 and not attisdropped and attgenerated = ''
    group by relname order by relname`;
  return [...tables];
}

export async function listSequences(sql: ISql): Promise<Sequence[]> {
  const sequences = await sql<Sequence[]>`
    select sequencename as name, last_value::text as value from pg_sequences
    where schemaname = ${ownSchema(sql)} and not starts_with(sequencename, ${MIGRATIONS_TABLE}) order by 1`;
  return [...sequences];
}

export function listForeignKeys(sql: ISql) {
  return sql<{ table: string; name: string; definition: string }[]>`
    select relname as table, conname as name, pg_get_constraintdef(pg_constraint.oid) as definition
    from pg_constraint join pg_class on pg_class.oid = conrelid
    where contype = 'f' and connamespace = ${namespace(sql)}`;
}

/** Lists the encrypted columns. By convention, their names start with `sealed`. */
export async function listSealedColumns(sql: ISql): Promise<{ table: string; column: string }[]> {
  return (await listTables(sql)).flatMap(({ name, columns }) =>
    columns.filter((column) => column.startsWith("sealed")).map((column) => ({ table: name, column })),
  );
}
