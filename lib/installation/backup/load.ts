import type { MigrationMeta } from "drizzle-orm/migrator";
import type { ISql, Sql } from "postgres";
import { AppError } from "@/lib/base/errors";
import { appliedMigrations, applyMigrations } from "@/lib/db/migrate";
import { listForeignKeys, listSequences, listTables, quoted } from "../schema-introspection";
import { copyIn, fixFormats } from "./copy";
import { countLines, type BackupReader } from "./format";
import type { RowCounts } from "./write";

/** A hub that was started and never used has rows in these. */
const HOUSEKEEPING = ["installation", "rate_limits"];

const START_EMPTY = "Restore into a new DATA_DIR or an empty database.";

/** Brings a database without data to the backup's schema. */
async function prepareSchema(tx: ISql, migrations: MigrationMeta[]): Promise<void> {
  for (const { name } of await listTables(tx)) {
    await tx`lock table ${tx(name)}`;
    if (HOUSEKEEPING.includes(name)) await tx`delete from ${tx(name)}`;
    else if ((await tx`select from ${tx(name)} limit 1`).length > 0) {
      throw new AppError(
        "conflict",
        `The database already holds data (in ${name}), and was left alone. ${START_EMPTY}`,
      );
    }
  }
  if ((await appliedMigrations(tx)).length > migrations.length) {
    throw new AppError("conflict", `The database has a later schema than the backup. ${START_EMPTY}`);
  }
  await applyMigrations(tx, migrations);
}

async function loadRows(tx: ISql, backup: BackupReader): Promise<RowCounts> {
  const ours = (await listTables(tx)).map((table) => table.name);
  const counts: RowCounts = {};
  for (const table of backup.header.tables) {
    if (!ours.includes(table.name)) {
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
 * All or nothing. The rows go into the schema that they came from, and the migrations since then follow.
 * A table that no migration makes belongs to another program, and is left out. `beforeCommit` can still refuse.
 */
export async function loadBackup(
  sql: Sql,
  backup: BackupReader,
  migrations: MigrationMeta[],
  beforeCommit: () => void,
): Promise<RowCounts> {
  // Not `sql.begin`: its rollback would be refused in the middle of a COPY. The caller closes the connection.
  await sql`begin`;
  await fixFormats(sql);
  await prepareSchema(sql, migrations.slice(0, backup.header.migrations.length));
  const foreignKeys = await listForeignKeys(sql);
  for (const { table, name } of foreignKeys) await sql`alter table ${sql(table)} drop constraint ${sql(name)}`;
  const counts = await loadRows(sql, backup);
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
