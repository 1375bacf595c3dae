import { expect, test } from "vitest";
import { useConnections } from "@/tests/support/connections";
import { startDestination } from "@/tests/support/destination";
import { fromEasyPost, post, unsigned } from "@/tests/support/vendors";

const { t, connect } = useConnections();

const basic = { username: "vendor", password: "pä:ss-word" };
const basicOf = (password) => ({ authorization: `Basic ${Buffer.from(`vendor:${password}`).toString("base64")}` });
const statusOf = async (url, headers = {}) => (await post(url, fromEasyPost("s"), headers)).status;
const from = (address) => ({ "x-forwarded-for": address });

test("Basic auth is required besides the signature, and not in its place", async () => {
  const { url, rejections } = await connect({ secret: "s", credentials: { basic } });
  expect(await statusOf(url, basicOf(basic.password))).toBe(200);
  expect([await statusOf(url), await statusOf(url, basicOf("wrong"))]).toEqual([401, 401]);
  expect((await post(url, unsigned(), basicOf(basic.password))).status).toBe(401);
  expect(await rejections()).toMatchObject([
    { reason: "signature_missing" },
    { reason: "credentials_invalid", hint: expect.stringContaining("not with the saved value") },
    { reason: "credentials_invalid", hint: expect.stringContaining("sent none") },
  ]);
});

test("credentials stand in for the signature only where the vendor offers that", async () => {
  const easypost = await connect({ credentials: { basic } });
  expect(easypost.created.status).toBe("active");
  await post(easypost.url, unsigned(), basicOf(basic.password));
  expect(await easypost.events()).toMatchObject([{ verification: "Basic auth" }]);

  const globe = await connect({ provider: "globe", credentials: { basic } });
  expect((await post(globe.url, unsigned(), basicOf(basic.password))).json).toEqual({ held: true });
});

test("saving credentials releases the held requests that carry them", async () => {
  const connection = await connect();
  await post(connection.url, unsigned(), basicOf(basic.password));
  await post(connection.url, unsigned());
  expect(await connection.patch({ credentials: { basic } })).toMatchObject({ heldCount: 0, rejectionCount: 1 });
  expect(await connection.events()).toHaveLength(1);
});

test("a token passes in its header, bare or as a bearer token", async () => {
  const { url } = await connect({ secret: "s", credentials: { token: { in: "header", name: "X-Key", value: "t0k" } } });
  const statuses = ["t0k", "Bearer t0k", "t0", ""].map((value) => statusOf(url, { "x-key": value }));
  expect(await Promise.all(statuses)).toEqual([200, 200, 401, 401]);
  expect(await statusOf(`${url}?x-key=t0k`)).toBe(401);
});

test("a token passes in the query, pasted or encoded", async () => {
  const { url } = await connect({ secret: "s", credentials: { token: { in: "query", name: "k", value: "a+b=" } } });
  const statuses = ["?k=a+b=", "/more?x=1&k=a%2Bb%3D", "?k=a", "?k=%", ""].map((rest) => statusOf(url + rest));
  expect(await Promise.all(statuses)).toEqual([200, 200, 401, 401, 401]);
});

test("a part of the credentials that is left out stays, and null removes it", async () => {
  const { patch } = await connect({ credentials: { basic } });
  const token = { in: "query", name: "k", value: "v" };
  expect((await patch({ credentials: { token } })).credentials).toEqual({ basic: true, token: "query" });
  expect((await patch({ credentials: { basic: null } })).credentials).toEqual({ basic: false, token: "query" });
  expect(await patch({ credentials: null })).toMatchObject({ status: "awaiting_secret" });
});

test("no credential is stored in the clear, shown or forwarded, also after a recovery", async () => {
  const credentials = { basic, token: { in: "query", name: "k", value: "private-query" } };
  const connection = await connect({ secret: "wrong", credentials, hiddenHeaders: ["X-Marked"] });
  const sink = await startDestination();
  await connection.routeTo(sink);
  const target = `${connection.url}?k=private-query&page=2`;
  const headers = {
    ...basicOf(basic.password),
    cookie: "private-cookie",
    "x-marked": "private-header",
    "x-url": target,
  };
  const leaks = new RegExp(`private-|${headers.authorization.slice(6, 20)}`);

  expect(await statusOf(target, headers)).toBe(401);
  const detail = await connection.team.get(`/rejections/${(await connection.rejections())[0].id}`);
  expect(detail).toMatchObject({ path: "?k=[hidden]&page=2", headers: { cookie: "[hidden]", "x-marked": "[hidden]" } });
  const stored = await t.hub.sql`select r::text from rejections r union all select c::text from connections c`;
  expect(JSON.stringify([detail, stored])).not.toMatch(leaks);

  await connection.patch({ secret: "s" });
  expect(await connection.recover()).toBe(1);
  expect(await statusOf(target, headers)).toBe(200);
  const forwarded = (await sink.got(2)).map((request) => request.headers);
  expect(JSON.stringify([forwarded, await t.hub.sql`select e::text from events e`])).not.toMatch(leaks);
});

test("a header that is marked later is masked in earlier rejections", async () => {
  const connection = await connect({ secret: "other" });
  await statusOf(connection.url, { "x-key": "private" });
  await connection.patch({ hiddenHeaders: ["x-key"] });
  const { headers } = await connection.team.get(`/rejections/${(await connection.rejections())[0].id}`);
  expect(headers["x-key"]).toBe("[hidden]");
});

test("an address list is checked against the nearest hop that is not a trusted proxy", async () => {
  const { url, rejections } = await connect({ secret: "s", allowedAddresses: ["203.0.113.0/24", "2001:db8::/32"] });
  expect([await statusOf(url, from("203.0.113.9")), await statusOf(url, from("2001:db8::1"))]).toEqual([200, 200]);
  for (const headers of [from("203.0.113.9, 198.51.100.1"), from("not an address"), {}]) {
    expect(await statusOf(url, headers)).toBe(401);
  }
  expect(await rejections()).toMatchObject([
    { reason: "address_not_allowed", callerAddress: "127.0.0.1", hint: expect.stringContaining("TRUSTED_PROXIES") },
    { reason: "address_not_allowed", callerAddress: null, hint: expect.stringContaining("could not be determined") },
    { reason: "address_not_allowed", callerAddress: "198.51.100.1", cause: "address" },
  ]);
});

test("on an unsigned connection, listing the address releases a rejection and emptying the list does not", async () => {
  const connection = await connect({ unsigned: true, allowedAddresses: ["203.0.113.9"] });
  await post(connection.url, unsigned(), from("198.51.100.1"));
  await connection.patch({ allowedAddresses: [] });
  expect(await connection.recover()).toBe(0);
  await connection.patch({ allowedAddresses: ["198.51.100.1"] });
  expect(await connection.recover()).toBe(1);
});

test("on an unsigned connection, the right credentials release a rejection and removing them does not", async () => {
  const connection = await connect({ provider: "globe", unsigned: true, credentials: { basic } });
  await post(connection.url, unsigned(), basicOf("the vendor's"));
  await connection.patch({ credentials: null });
  expect(await connection.recover()).toBe(0);
  await connection.patch({ credentials: { basic: { ...basic, password: "the vendor's" } } });
  expect(await connection.recover()).toBe(1);
});
