import path from "node:path";
import { readMigrationFiles, type MigrationMeta } from "drizzle-orm/migrator";
import type { ISql, Sql } from "postgres";
import { AppError } from "@/lib/base/errors";
import { packageRoot } from "@/lib/base/root";

export const readMigrations = (folder = path.join(packageRoot(), "drizzle")): MigrationMeta[] =>
  readMigrationFiles({ migrationsFolder: folder });

/** Returns the hashes of the applied migrations, oldest first. They are in the table that drizzle-kit also uses. */
export async function appliedMigrations(sql: ISql): Promise<string[]> {
  const [table] = await sql`select from pg_tables where schemaname = 'drizzle' and tablename = '__drizzle_migrations'`;
  if (!table) return [];
  const rows = await sql<{ hash: string }[]>`select hash from drizzle.__drizzle_migrations order by id`;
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
  if (applied.length === 0) {
    await tx`create schema if not exists drizzle`;
    await tx`
      create table if not exists drizzle.__drizzle_migrations (id serial primary key, hash text not null, created_at bigint)`;
  }
  for (const { sql: statements, hash, folderMillis } of migrations.slice(applied.length)) {
    for (const statement of statements) await tx.unsafe(statement);
    await tx`insert into drizzle.__drizzle_migrations (hash, created_at) values (${hash}, ${folderMillis})`;
  }
}

/** Migrates in one transaction. If two processes start together, the second waits and then finds nothing to do. */
export async function migrate(sql: Sql, migrations = readMigrations()): Promise<void> {
  await sql.begin((tx) => applyMigrations(tx, migrations));
}
