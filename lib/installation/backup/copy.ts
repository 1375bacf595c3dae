import { pipeline } from "node:stream/promises";
import type { ISql } from "postgres";
import { quoted, type Table } from "../schema-introspection";

const target = ({ name, columns }: Table): string => `${quoted(name)} (${columns.map(quoted).join(", ")})`;

/** Call in the transaction. The text of a value must not depend on the settings of either server. */
export async function fixFormats(tx: ISql): Promise<void> {
  await tx`
    select set_config('datestyle', 'ISO', true), set_config('intervalstyle', 'postgres', true),
      set_config('extra_float_digits', '3', true), set_config('statement_timeout', '0', true),
      set_config('idle_in_transaction_session_timeout', '0', true)`;
}

/** A table's rows, in COPY's text format. */
export async function* copyOut(tx: ISql, table: Table): AsyncGenerator<Buffer> {
  const rows = await tx.unsafe(`copy ${target(table)} to stdout`).readable();
  yield* rows;
  // The driver pauses its socket while the reader is behind, and forgets to resume it if the rows end meanwhile.
  rows._read(0);
}

export async function copyIn(tx: ISql, table: Table, rows: AsyncIterable<Buffer>): Promise<void> {
  const query = tx.unsafe(`copy ${target(table)} from stdin`);
  const sink = await query.writable();
  // The driver gives a failure after the last row only to the query, which has already resolved, and the stream hangs.
  const refused = new Promise((_, reject) => Object.assign(query, { reject }));
  await Promise.race([refused, pipeline(rows, sink)]);
}
