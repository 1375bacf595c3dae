/** The parameters of a statement that inserts many rows with bodies. */
interface PackedRows {
  /** A JSON array for `json_to_recordset`. Each row's body is `substring(bodies from start for size)`. */
  rows: string;
  /** All bodies as one binary parameter, which is smaller and quicker to read than any text encoding of them. */
  bodies: Buffer;
}

export function packBodies<Item extends { body: Buffer }>(items: Item[], toRow: (item: Item) => object): PackedRows {
  // SQL counts bytes from 1.
  let start = 1;
  const rows = items.map((item) => {
    const row = Object.assign(toRow(item), { start, size: item.body.length });
    start += item.body.length;
    return row;
  });
  const bodies = items.length === 1 ? items[0]!.body : Buffer.concat(items.map(({ body }) => body));
  return { rows: JSON.stringify(rows), bodies };
}
