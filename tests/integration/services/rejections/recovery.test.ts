import { expect, test } from "vitest";
import { useConnections } from "@/tests/support/connections";
import { startDestination } from "@/tests/support/destination";
import { fromEasyPost, hmac, post, unsigned } from "@/tests/support/vendors";

const { t, connect, multiply } = useConnections();

test("recovery forwards what now verifies, once, and leaves the forged", async () => {
  const connection = await connect({ secret: "wrong" });
  const sink = await startDestination();
  await connection.routeTo(sink);
  const genuine = fromEasyPost("right");
  await post(connection.url, genuine);
  await post(connection.url, fromEasyPost("forged"));
  expect(await connection.recover()).toBe(0);

  await connection.patch({ secret: "right" });
  expect(await connection.events()).toEqual([]);
  expect((await Promise.all([1, 2, 3].map(connection.recover))).sort()).toEqual([0, 0, 1]);
  expect(String((await sink.got(1))[0].body)).toBe(genuine.body);
  expect(await connection.team.list("/deliveries")).toHaveLength(1);
  expect(await connection.rejections()).toMatchObject([{ cause: "signature_mismatch" }]);
});

test("a rejection that the vendor has since sent again is a duplicate", async () => {
  const connection = await connect({ secret: "wrong" });
  const request = fromEasyPost("right");
  await post(connection.url, request);
  await connection.patch({ secret: "right" });
  const { json } = await post(connection.url, request);
  await connection.recover();
  expect(await connection.events()).toMatchObject([{ id: json.id, duplicateCount: 1 }]);
  expect(await connection.rejections()).toEqual([]);
});

test("turning verification off releases no rejection", async () => {
  const connection = await connect({ secret: "s" });
  await post(connection.url, unsigned());
  await post(connection.url, fromEasyPost("forged"));
  await connection.patch({ unsigned: true });
  expect(await connection.recover()).toBe(0);
  expect(await connection.rejections()).toHaveLength(2);
});

test("a signature over the URL still recovers after the URL is regenerated", async () => {
  const connection = await connect({ provider: "custom", secret: "wrong", options: { signedText: "{url}{body}" } });
  const url = `${connection.url}/extra?token=abc`;
  await post(url, { body: "{}", headers: { "x-signature": hmac("right", `${url}{}`) } });
  await connection.team.post(`${connection.path}/regenerate-url`);
  await connection.patch({ secret: "right" });
  expect(await connection.recover()).toBe(1);
});

test("recovery continues after a first batch in which nothing passes", async () => {
  const connection = await connect({ secret: "wrong" });
  await post(connection.url, fromEasyPost("forged"));
  await multiply(connection.id, 450);
  await post(connection.url, fromEasyPost("right"));
  await connection.patch({ secret: "right" });
  expect(await connection.recover()).toBe(1);
  await connection.team.delete(connection.path);
});

test("a rejection's body is shown in part, and downloaded whole", async () => {
  const connection = await connect({ secret: "s" });
  const body = Buffer.alloc(70_000, "\0é");
  await post(connection.url, fromEasyPost("wrong", body));
  const [{ id }] = await connection.rejections();
  expect(await connection.team.get(`/rejections/${id}`)).toMatchObject({ size: 70_000, bodyTruncated: true });
  expect((await connection.team.raw("GET", `/rejections/${id}/body`)).bytes.equals(body)).toBe(true);
});

test("rejections are paged, deleted, and hidden from other teams", async () => {
  const { team, url, path, rejections } = await connect({ secret: "s" });
  for (let n = 0; n < 3; n++) await post(url, unsigned());
  const ids = (await rejections()).map(({ id }) => id);
  const { nextCursor } = await team.get("/rejections?limit=2");
  expect(await team.get(`/rejections?cursor=${nextCursor}`)).toMatchObject({
    data: [{ id: ids[2] }],
    nextCursor: null,
  });

  const other = await t.team();
  expect(await other.list("/rejections")).toEqual([]);
  const own = `/rejections/${ids[0]}`;
  const calls = [
    ["GET", own],
    ["GET", `${own}/body`],
    ["DELETE", own],
    ["POST", `${path}/recover`],
    ["DELETE", `${path}/rejections`],
    ["GET", `${path}/held`],
  ];
  for (const [method, route] of calls) expect((await other.raw(method, route)).status, route).toBe(404);

  await team.delete(own);
  expect(await team.delete(`${path}/rejections`)).toEqual({ deleted: 2 });
});
