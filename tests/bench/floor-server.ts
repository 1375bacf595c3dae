import { timingSafeEqual } from "node:crypto";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { connect } from "@/lib/db/connect";
import { signatureOf } from "./events";

/** The floor: check the HMAC, insert with shared commits into a table with only a primary key, and respond. */
export function serveFloor(databaseUrl: string): void {
  const sql = connect(databaseUrl, { max: 2 });
  const waiting: { body: Buffer; res: ServerResponse }[] = [];
  let writing = 0;

  async function write() {
    if (writing === 2 || waiting.length === 0) return;
    writing++;
    const batch = waiting.splice(0);
    let start = 1;
    const starts = batch.map(({ body }) => (start += body.length) - body.length);
    await sql`
      insert into floor (body) select substring(${Buffer.concat(batch.map(({ body }) => body))}::bytea from start for size)
      from unnest(${starts}::int[], ${batch.map(({ body }) => body.length)}::int[]) as part(start, size)`;
    for (const { res } of batch) res.end('{"ok":true}');
    writing--;
    setImmediate(write);
  }

  const server = createServer((req, res) => {
    const chunks: Buffer[] = [];
    req.on("data", (chunk) => chunks.push(chunk));
    req.on("end", () => {
      const body = Buffer.concat(chunks);
      const [given, expected] = [Buffer.from(String(req.headers["x-globe-signature"])), Buffer.from(signatureOf(body))];
      if (given.length !== expected.length || !timingSafeEqual(given, expected)) return res.writeHead(401).end();
      if (waiting.push({ body, res }) === 1) setImmediate(write);
    });
  });
  server.listen(0, "127.0.0.1", () => process.send((server.address() as AddressInfo).port));
  process.on("disconnect", () => process.exit());
}
