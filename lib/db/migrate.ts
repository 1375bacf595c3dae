import path from "node:path";
import { readMigrationFiles, type MigrationMeta } from "drizzle-orm/migrator";
import type { ISql, Sql } from "postgres";
import { AppError } from "@/lib/base/errors";
import { packageRoot } from "@/lib/base/root";
import { quoted } from "./quoted";

export const readMigrations = (folder = path.join(packageRoot(), "drizzle")): MigrationMeta[] =>
  readMigrationFiles({ migrationsFolder: folder });

export const MIGRATIONS_TABLE = "__drizzle_migrations";

/** SQL for the name of the schema that holds Hookyard's tables, or in which they will be created. */
export const ownSchema = (sql: ISql) => sql`coalesce(
  (select nspname from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.oid = to_regclass('installation')),
  current_schema())`;

/**
 * Finds the table of applied migrations. For a hub in the schema `public` it is in the schema `drizzle`, where
 * drizzle-kit looks for it. A hub in another schema, or whose role may not create one, keeps it beside its own tables.
 */
async function findMigrationsTable(sql: ISql): Promise<{ schema: string; exists: boolean }> {
  const [found] = await sql<[{ own: string; schemas: string[]; mayCreate: boolean }]>`
    select ${ownSchema(sql)} as own,
      to_json(array(select schemaname from pg_tables where tablename = ${MIGRATIONS_TABLE})) as schemas,
      has_database_privilege(current_database(), 'create') as "mayCreate"`;
  const { own, schemas, mayCreate } = found;
  const usesDrizzleSchema = own === "public" && !schemas.includes(own) && (mayCreate || schemas.includes("drizzle"));
  const schema = usesDrizzleSchema ? "drizzle" : own;
  return { schema, exists: schemas.includes(schema) };
}

/** Returns the hashes of the applied migrations, oldest first. */
export async function appliedMigrations(sql: ISql): Promise<string[]> {
  const { schema, exists } = await findMigrationsTable(sql);
  if (!exists) return [];
  const rows = await sql.unsafe<{ hash: string }[]>(
    `select hash from ${quoted(schema)}.${MIGRATIONS_TABLE} order by id`,
  );
  return rows.map((row) => row.hash);
}

/**
 * Throws unless the `applied` migrations are a prefix of the `known` ones. `subject` starts the error message, for
 * example "The backup".
 */
export function checkHistory(subject: string, applied: string[], known: MigrationMeta[]): void {
  const firstMismatch = applied.findIndex((hash, index) => hash !== known[index]?.hash);
  if (firstMismatch === -1) return;
  throw new AppError(
    "conflict",
    firstMismatch >= known.length
      ? `${subject} was written by a newer release of Hookyard (schema ${applied.length}; this release knows ${known.length}). Upgrade Hookyard.`
      : `${subject} was written by another program or another build of Hookyard: its migration ${firstMismatch + 1} differs from this release's.`,
  );
}

/** Applies the pending migrations. Call it inside a transaction, which then holds the migration lock until it ends. */
export async function applyMigrations(tx: ISql, migrations: MigrationMeta[]): Promise<void> {
  await tx`select pg_advisory_xact_lock(hashtext('hookyard migrations'))`;
  const applied = await appliedMigrations(tx);
  checkHistory("The database", applied, migrations);
  const { schema, exists } = await findMigrationsTable(tx);
  const table = `${quoted(schema)}.${MIGRATIONS_TABLE}`;
  if (!exists) {
    if (schema === "drizzle") await tx`create schema if not exists drizzle`;
    await tx.unsafe(`create table ${table} (id serial primary key, hash text not null, created_at bigint)`);
  }
  for (const { sql: statements, hash, folderMillis } of migrations.slice(applied.length)) {
    // drizzle-kit writes the schema `public` into foreign keys, and the tables may be in another.
    for (const statement of statements) await tx.unsafe(statement.replaceAll('"public".', ""));
    await tx.unsafe(`insert into ${table} (hash, created_at) values ($1, $2)`, [hash, folderMillis]);
  }
}

/** Migrates in one transaction. If two processes start together, the second waits and then finds nothing to do. */
export async function migrate(sql: Sql, migrations = readMigrations()): Promise<void> {
  await sql.begin((tx) => applyMigrations(tx, migrations));
}
