/** The parameters of a statement that inserts many rows with bodies. */
interface PackedRows {
  /** A JSON array for `json_to_recordset`. Each row has `start` and `size`, which say where its body is in `bodies`. */
  rows: string;
  /**
   * All bodies together, in base64. The driver sends every parameter as text, and would write bytes in hex, which is
   * half as long again. Decode it in a subquery, so that this is done once and not for each row.
   */
  bodies: string;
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
  return { rows: JSON.stringify(rows), bodies: bodies.toString("base64") };
}
