import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { MAX_STORED_BYTES, MAX_STORED_REQUESTS } from "@/lib/ingest/limits";
import { recoverHeldRequests } from "@/lib/ingest/recover";
import { saveSecret } from "@/lib/services/connections/secrets";
import { useConnections } from "@/tests/support/connections";
import { startDestination } from "@/tests/support/destination";
import { fromArta, fromEasyPost, post, trackerUpdate } from "@/tests/support/vendors";

const { t, connect, multiply } = useConnections();

test("held requests are verified when the secret is saved, and only the genuine ones are forwarded", async () => {
  const connection = await connect();
  const sink = await startDestination();
  await connection.routeTo(sink);
  const genuine = fromEasyPost("s", Buffer.from([0xef, 0xbb, 0xbf, 0, 0xff, 0x7b]));
  for (const request of [fromEasyPost("forged"), genuine]) {
    expect(await post(connection.url, request)).toMatchObject({ status: 200, json: { held: true } });
  }
  expect(await connection.get()).toMatchObject({ status: "awaiting_secret", heldCount: 2, rejectionCount: 0 });
  expect(await connection.team.list(`${connection.path}/held`)).toMatchObject([{ size: 6 }, {}]);
  expect([await connection.events(), await connection.rejections()]).toEqual([[], []]);

  expect(await connection.patch({ secret: "s" })).toMatchObject({ status: "active", heldCount: 0, rejectionCount: 1 });
  expect((await sink.got(1))[0].body).toEqual(genuine.body);
  expect(await connection.team.list("/deliveries")).toHaveLength(1);
  expect(await connection.rejections()).toMatchObject([{ reason: "signature_invalid", wasHeld: true }]);
});

test("a held request is verified as of its arrival, and keeps that time", async () => {
  const connection = await connect({ provider: "arta" });
  await post(connection.url, fromArta("s", 7200));
  const [{ at }] = await t.hub.sql`
    update rejections set received_at = received_at - interval '2 hours' where connection_id = ${connection.id}
    returning received_at as at`;
  await connection.patch({ secret: "s" });
  expect(await connection.events()).toMatchObject([{ recovered: true, receivedAt: new Date(at).toISOString() }]);
});

test("a wrong first secret loses nothing, and duplicates become one event", async () => {
  const connection = await connect();
  const request = fromEasyPost("right");
  await Promise.all([1, 2, 3].map(() => post(connection.url, request)));
  await connection.patch({ secret: "mistyped" });
  await connection.patch({ secret: "right" });
  expect(await connection.recover()).toBe(3);
  expect(await connection.events()).toMatchObject([{ duplicateCount: 2 }]);
});

test("a body that was signed after it was compressed is released inflated", async () => {
  const connection = await connect();
  const body = trackerUpdate();
  await post(connection.url, fromEasyPost("s", gzipSync(body)), { "content-encoding": "gzip" });
  await connection.patch({ secret: "s" });
  expect(await connection.events()).toMatchObject([{ type: "tracker.updated", size: body.length }]);
});

test("turning verification off, or deleting rejections, leaves what is held", async () => {
  const connection = await connect();
  await post(connection.url, fromEasyPost("s"));
  await connection.patch({ unsigned: true });
  await recoverHeldRequests(t.hub);
  expect(await connection.recover()).toBe(0);
  const [{ id }] = await connection.team.list(`${connection.path}/held`);
  expect((await connection.team.raw("DELETE", `/rejections/${id}`)).status).toBe(404);
  await connection.team.delete(`${connection.path}/rejections`);
  expect(await connection.get()).toMatchObject({ heldCount: 1 });
  await connection.patch({ secret: "s" });
  expect(await connection.events()).toHaveLength(1);
});

test("maintenance picks up a request that was held just as the secret was saved", async () => {
  const connection = await connect();
  await post(connection.url, fromEasyPost("s"));
  await saveSecret(t.hub, connection.team.context.db, connection.id, { secret: "s", label: null, keepSeconds: 0 });
  await recoverHeldRequests(t.hub);
  expect(await connection.events()).toHaveLength(1);
});

test("every request that gets a 200 while the secret is being saved becomes an event", async () => {
  const connection = await connect();
  async function sendTen() {
    for (let n = 0; n < 10; n++) expect((await post(connection.url, fromEasyPost("s"))).status).toBe(200);
  }
  await post(connection.url, fromEasyPost("s"));
  await Promise.all([sendTen(), sendTen(), connection.patch({ secret: "s" }), sendTen(), sendTen()]);
  await recoverHeldRequests(t.hub);
  expect(await connection.events()).toHaveLength(41);
});

test("at the count limit, a request gets 429 and no held request is evicted", async () => {
  const connection = await connect();
  await post(connection.url, fromEasyPost("s"));
  await multiply(connection.id, MAX_STORED_REQUESTS - 3);
  const responses = await Promise.all([1, 2, 3, 4, 5].map(() => post(connection.url, fromEasyPost("s"))));
  expect(responses.map(({ status }) => status).sort()).toEqual([200, 200, 429, 429, 429]);
  expect(responses.find(({ status }) => status === 429).headers["retry-after"]).toMatch(/^\d+$/);
  expect(await connection.get()).toMatchObject({ heldCount: MAX_STORED_REQUESTS });
  await connection.team.delete(connection.path);
});

test("at the byte limit, a request gets 429 on that connection alone", async () => {
  const connection = await connect();
  await post(connection.url, fromEasyPost("s"));
  await t.hub.sql`update rejections set size = ${MAX_STORED_BYTES - 10_000} where connection_id = ${connection.id}`;
  const large = fromEasyPost("s", "x".repeat(10_000));
  expect((await post(connection.url, large)).status).toBe(429);
  expect((await post(connection.url, fromEasyPost("s"))).status).toBe(200);
  expect((await post((await connect({}, connection.team)).url, large)).status).toBe(200);
});
