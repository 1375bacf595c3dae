import type { MigrationMeta } from "drizzle-orm/migrator";
import type { ISql, Sql } from "postgres";
import { AppError } from "@/lib/base/errors";
import { appliedMigrations, applyMigrations } from "@/lib/db/migrate";
import { quoted } from "@/lib/db/quoted";
import { listForeignKeys, listSequences, listTables } from "../schema-introspection";
import { copyIn, configureCopySession } from "./copy";
import { countLines, type BackupReader } from "./format";
import type { RowCounts } from "./write";

/** These tables have rows even in a hub that was started and never used, so a restore may overwrite them. */
const DISPOSABLE_TABLES = ["installation", "rate_limits"];

const START_EMPTY = "Restore into a new DATA_DIR or an empty database.";

/** Checks that the database holds no data, and migrates it to the backup's schema. */
async function prepareSchema(tx: ISql, migrations: MigrationMeta[]): Promise<void> {
  for (const { name } of await listTables(tx)) {
    await tx`lock table ${tx(name)}`;
    if (DISPOSABLE_TABLES.includes(name)) await tx`delete from ${tx(name)}`;
    else if ((await tx`select from ${tx(name)} limit 1`).length > 0) {
      throw new AppError(
        "conflict",
        `The database already holds data (in ${name}), so nothing was restored. ${START_EMPTY}`,
      );
    }
  }
  if ((await appliedMigrations(tx)).length > migrations.length) {
    throw new AppError("conflict", `The database has a later schema than the backup. ${START_EMPTY}`);
  }
  await applyMigrations(tx, migrations);
}

async function loadRows(tx: ISql, backup: BackupReader): Promise<RowCounts> {
  const knownTables = (await listTables(tx)).map((table) => table.name);
  const counts: RowCounts = {};
  for (const table of backup.header.tables) {
    if (!knownTables.includes(table.name)) {
      for await (const rows of backup.nextTable()) void rows;
      continue;
    }
    let count = 0;
    async function* counted() {
      for await (const rows of backup.nextTable()) {
        count += countLines(rows);
        yield rows;
      }
    }
    await copyIn(tx, table, counted());
    counts[table.name] = count;
  }
  await backup.verify();
  return counts;
}

async function setSequences(tx: ISql, backup: BackupReader): Promise<void> {
  for (const { name } of await listSequences(tx)) {
    const value = backup.header.sequences.find((sequence) => sequence.name === name)?.value;
    if (value) await tx`select setval(${quoted(name)}::regclass, ${value}::bigint)`;
  }
}

/**
 * Restores a backup in one transaction. The rows are loaded into the schema version that they came from, and the later
 * migrations then run. A table that no migration creates belongs to another program, and is skipped. `beforeCommit` can
 * throw to abort the restore.
 */
export async function loadBackup(
  sql: Sql,
  backup: BackupReader,
  migrations: MigrationMeta[],
  beforeCommit: () => void,
): Promise<RowCounts> {
  // `sql.begin` is not used, because its rollback would fail in the middle of a COPY. On an error, the caller closes
  // the connection, which rolls back.
  await sql`begin`;
  await configureCopySession(sql);
  await prepareSchema(sql, migrations.slice(0, backup.header.migrations.length));
  const foreignKeys = await listForeignKeys(sql);
  for (const { table, name } of foreignKeys) await sql`alter table ${sql(table)} drop constraint ${sql(name)}`;
  // The triggers would count the rows towards their teams' storage, which the backup's own totals already do.
  const tables = await listTables(sql);
  for (const { name } of tables) await sql`alter table ${sql(name)} disable trigger user`;
  const counts = await loadRows(sql, backup);
  for (const { name } of tables) await sql`alter table ${sql(name)} enable trigger user`;
  for (const { table, name, definition } of foreignKeys) {
    await sql.unsafe(`alter table ${quoted(table)} add constraint ${quoted(name)} ${definition}`);
  }
  await setSequences(sql, backup);
  await applyMigrations(sql, migrations);
  for (const { name } of await listTables(sql)) await sql`analyze ${sql(name)}`;
  beforeCommit();
  await sql`commit`;
  return counts;
}
