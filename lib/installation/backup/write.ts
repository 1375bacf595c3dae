import { createWriteStream, existsSync, rmSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { constants, createGzip } from "node:zlib";
import type { ISql, Sql } from "postgres";
import { AppError } from "@/lib/base/errors";
import { renameDurably } from "@/lib/base/files";
import { KIB } from "@/lib/base/limits";
import { appliedMigrations } from "@/lib/db/migrate";
import { readKeyChecks } from "../key-checks";
import { listSequences, listTables } from "../schema-introspection";
import { copyOut, configureCopySession } from "./copy";
import { countLines, END_OF_TABLE, headerLine, type Header } from "./format";

/** How many rows each table had. */
export type RowCounts = Record<string, number>;

async function buildHeader(tx: ISql, now: Date): Promise<Header> {
  const migrations = await appliedMigrations(tx);
  if (migrations.length === 0)
    throw new AppError("not_found", "The database is empty, so there is nothing to back up.");
  return {
    createdAt: now.toISOString(),
    migrations,
    canaries: await readKeyChecks(tx),
    tables: await listTables(tx),
    // Sequences are not part of the snapshot. They are read after it was taken, so they are ahead of every value in it.
    sequences: await listSequences(tx),
  };
}

async function* contents(tx: ISql, header: Header, counts: RowCounts): AsyncGenerator<Buffer> {
  yield headerLine(header);
  for (const table of header.tables) {
    let count = 0;
    for await (const rows of copyOut(tx, table)) {
      count += countLines(rows);
      yield rows;
    }
    counts[table.name] = count;
    yield END_OF_TABLE;
  }
}

/**
 * Writes a consistent snapshot of every table while the hub keeps running. The file appears only when it is complete.
 */
export async function writeBackup(sql: Sql, file: string, now: Date): Promise<RowCounts> {
  if (existsSync(file)) throw new AppError("conflict", `${file} already exists. Name a new file.`);
  const draft = `${file}.${process.pid}.partial`;
  const counts: RowCounts = {};
  try {
    // `sql.begin` is not used, because after a failed write its rollback would wait for the COPY. Closing the
    // connection ends both the COPY and the transaction.
    await sql`begin isolation level repeatable read read only`;
    await configureCopySession(sql);
    await pipeline(
      contents(sql, await buildHeader(sql, now), counts),
      createGzip({ level: constants.Z_BEST_SPEED, chunkSize: 256 * KIB }),
      createWriteStream(draft, { mode: 0o600, flush: true }),
    );
    await sql`commit`;
    renameDurably(draft, file);
    return counts;
  } finally {
    rmSync(draft, { force: true });
  }
}
