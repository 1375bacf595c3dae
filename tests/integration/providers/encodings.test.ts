import { Readable } from "node:stream";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { request, SECRET, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";
import { hmac } from "@/tests/support/vendors";

const t = useHub();

const PUSH = Buffer.from('{"type":"message.new","message":{"text":"Größe"}}');

test.each([
  ["gzip", "gzip", gzipSync(PUSH)],
  ["deflate", "deflate", deflateSync(PUSH)],
  ["deflate without zlib's header", "Deflate", deflateRawSync(PUSH)],
  ["brotli", "br", brotliCompressSync(PUSH)],
  ["two codings", "deflate, gzip", gzipSync(deflateSync(PUSH))],
  ["gzip that a proxy has inflated", "gzip", PUSH],
  ["gzip in chunks", "gzip", Readable.from([...gzipSync(PUSH)].map((byte) => Buffer.of(byte)))],
])("Stream's signature covers the inflated bytes of %s", async (_name, coding, body) => {
  const { connection, sink } = await (await t.team()).pipe({ provider: "stream-chat" });
  const headers = { "content-encoding": coding, "x-signature": hmac(SECRET, PUSH) };
  expect((await request(connection.url, { headers, body })).status).toBe(200);
  expect(await sink.got(1)).toMatchObject([{ body: PUSH, headers: { "hookyard-event-type": "message.new" } }]);
});

const REPORT = { event: "shipment.exception", data: { trackingNumber: "Ä€1", status: "DELIVERY_FAILED" } };
const INDENTED = JSON.stringify(REPORT, null, 2).replaceAll("\n", "\r\n");

test.each([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${INDENTED}`), "application/json"],
  ["UTF-16 with a mark", Buffer.from(`\ufeff${INDENTED}`, "utf16le"), "application/json"],
  ["UTF-16BE", Buffer.from(INDENTED, "utf16le").swap16(), "application/json; charset=utf-16be"],
  ["Windows-1252", Buffer.from(INDENTED.replace("€", "\x80"), "latin1"), "application/json; charset=windows-1252"],
  ["ASCII escapes", Buffer.from(INDENTED.replace("Ä€", "\\u00C4\\u20ac")), "text/plain"],
])("a body in %s is forwarded as it came, and read as it was meant", async (_name, body, contentType) => {
  const team = await t.team();
  const { connection, sink } = await team.pipe({ provider: "shiptriage" });
  const headers = { "content-type": contentType, "x-shiptriage-signature": hmac(SECRET, body) };
  expect((await request(connection.url, { headers, body })).status).toBe(200);
  const forwarded = { "content-type": contentType, "hookyard-event-type": REPORT.event };
  expect(await sink.got(1)).toMatchObject([{ body, headers: forwarded }]);
  const shipment = await until("the shipment", async () => (await team.list("/shipments"))[0]);
  expect(shipment).toMatchObject({ reference: "Ä€1", status: "exception" });
});

test.each([
  [
    "multipart",
    "multipart/form-data; boundary=b",
    '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n\0\r\n--b--\r\n',
  ],
  ["a gzip file", "application/gzip", gzipSync(PUSH)],
])("%s is an event of unknown type, and is forwarded whole", async (_name, contentType, body) => {
  const { connection, sink } = await (await t.team()).pipe({ provider: "outrival" });
  await request(connection.url, { headers: { "content-type": contentType, "x-signature": hmac(SECRET, body) }, body });
  const headers = { "content-type": contentType, "hookyard-event-type": "unknown" };
  expect(await sink.got(1)).toMatchObject([{ body: Buffer.from(body), headers }]);
});
