import { createHmac, randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { request, SECRET, send, useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";

const gzipped = (url: string, body: Buffer) =>
  request(url, {
    headers: {
      "content-encoding": "gzip",
      "x-hub-signature-256": `sha256=${createHmac("sha256", SECRET).update(body).digest("hex")}`,
    },
    body: gzipSync(body),
  });

describe.each(["node", "fetch"] as const)("the %s adapter", (adapter) => {
  const t = useHub({}, { adapter });

  test.each([
    ["nothing", Buffer.alloc(0)],
    ["random bytes", randomBytes(5000)],
    ["NUL and a lone surrogate", Buffer.from('{"a":"\\u0000\\ud800","b":"\0"}')],
    ["UTF-16 with a byte order mark", Buffer.from('\ufeff{"a":"é"}', "utf16le")],
    ["deep nesting", Buffer.from("[".repeat(100_000) + "]".repeat(100_000))],
    ["exactly the limit", Buffer.alloc(MAX_BODY_BYTES, "a")],
  ])("stores and forwards a body of %s byte for byte", async (_name, body) => {
    const team = await t.team();
    const { connection, sink } = await team.pipe();
    const { status, json } = await send(connection, body);
    expect([status, json.duplicate]).toEqual([200, false]);
    expect((await team.raw("GET", `/events/${json.id}/body`)).bytes.equals(body)).toBe(true);
    expect((await sink.got(1))[0]!.body.equals(body)).toBe(true);
  });

  test("takes a trailing slash, a path and a query, and records them", async () => {
    const team = await t.team();
    const connection = await team.connection();
    for (const suffix of ["/", "/orders/%00?x=1", "?y=%ff"]) {
      const { json } = await send(connection, { suffix }, { suffix });
      expect((await team.get(`/events/${json.id}`)).path).toBe(suffix);
    }
  });

  test("responds to GET and HEAD with 200, to an unknown token with 404, and stores nothing for them", async () => {
    const team = await t.team();
    const { url } = await team.connection();
    for (const method of ["GET", "HEAD"]) expect((await request(url, { method })).status).toBe(200);
    for (const token of ["x", "%00", "a".repeat(5000)])
      expect((await send({ url: `${t.url}/in/${token}` })).status).toBe(404);
    expect([await team.list("/events"), await team.list("/rejections")]).toEqual([[], []]);
  });

  test("stores and forwards a compressed body inflated", async () => {
    const { connection, sink } = await (await t.team()).pipe();
    expect((await gzipped(connection.url, Buffer.from('{"n":1}'))).status).toBe(200);
    const [call] = await sink.got(1);
    expect([call!.body.toString(), call!.headers["content-encoding"]]).toEqual(['{"n":1}', undefined]);
  });

  test("refuses a body over the limit, before or after inflating", async () => {
    const team = await t.team();
    const connection = await team.connection();
    const body = Buffer.alloc(MAX_BODY_BYTES + 1);
    expect((await send(connection, body)).status).toBe(413);
    expect((await gzipped(connection.url, body)).status).toBe(413);
    expect(await team.list("/events")).toEqual([]);
  });

  test("bounds and escapes a type for the column and the header", async () => {
    const team = await t.team();
    const { connection, sink } = await team.pipe();
    const { json } = await send(
      connection,
      { action: `\0\r\n😀${"x".repeat(9000)}` },
      { type: `é${"y".repeat(9000)}` },
    );
    expect((await team.get(`/events/${json.id}`)).type.length).toBeLessThanOrEqual(200);
    expect((await sink.got(1))[0]!.headers["hookyard-event-type"]).toMatch(/^[ -~]{100,700}$/);
  });

  test("concurrent duplicates make one event, which counts them", async () => {
    const team = await t.team();
    const connection = await team.connection();
    const responses = await Promise.all(range(60).map((n) => send(connection, { n: n % 3 }, { id: `id-${n % 3}` })));
    expect(new Set(responses.map(({ json }) => json.id)).size).toBe(3);
    expect((await team.list("/events")).map(({ duplicateCount }) => duplicateCount)).toEqual([19, 19, 19]);
  });

  test("a row that the database refuses gets 503, and the rest of its batch is stored", async () => {
    const team = await t.team();
    const connection = await team.connection();
    await t.hub.sql`alter table events add constraint refuses check (type <> 'poison') not valid`;
    const responses = await Promise.all(
      range(30).map((n) => send(connection, { n }, { type: n === 15 ? "poison" : "push" })),
    );
    await t.hub.sql`alter table events drop constraint refuses`;
    expect(responses.map(({ status }) => status)).toEqual(range(30).map((n) => (n === 15 ? 503 : 200)));
    expect(responses[14]!.headers["retry-after"]).toBe("5");
    expect(await team.list("/events")).toHaveLength(29);
  });
});
