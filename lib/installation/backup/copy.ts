import { pipeline } from "node:stream/promises";
import type { ISql } from "postgres";
import { quoted } from "@/lib/db/quoted";
import type { Table } from "../schema-introspection";

const target = ({ name, columns }: Table): string => `${quoted(name)} (${columns.map(quoted).join(", ")})`;

/**
 * Sets fixed text formats, so that a backup does not depend on either server's settings, and turns off timeouts. The
 * settings last until the transaction ends, so call this inside it.
 */
export async function configureCopySession(tx: ISql): Promise<void> {
  await tx`
    select set_config('datestyle', 'ISO', true), set_config('intervalstyle', 'postgres', true),
      set_config('extra_float_digits', '3', true), set_config('statement_timeout', '0', true),
      set_config('idle_in_transaction_session_timeout', '0', true)`;
}

/** Streams a table's rows in COPY's text format. */
export async function* copyOut(tx: ISql, table: Table): AsyncGenerator<Buffer> {
  const rows = await tx.unsafe(`copy ${target(table)} to stdout`).readable();
  yield* rows;
  // The driver pauses its socket while the reader is behind, and forgets to resume it if the rows end meanwhile.
  rows._read(0);
}

export async function copyIn(tx: ISql, table: Table, rows: AsyncIterable<Buffer>): Promise<void> {
  const query = tx.unsafe(`copy ${target(table)} from stdin`);
  const sink = await query.writable();
  // The driver reports an error after the last row only to the query, which has already resolved, and the stream then
  // hangs. Replacing the query's `reject` catches that error.
  const failed = new Promise((_, reject) => Object.assign(query, { reject }));
  await Promise.race([failed, pipeline(rows, sink)]);
}
