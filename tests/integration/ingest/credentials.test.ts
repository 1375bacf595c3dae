import { once } from "node:events";
import http from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { request, SECRET, useHub } from "@/tests/support/hub";
import { hmac } from "@/tests/support/vendors";

const t = useHub();

const signed = { "x-signature": hmac(SECRET, "{}") };

test("a secret that was ended while the body came in does not verify it", async () => {
  const team = await t.team();
  const { id, url } = await team.connection("custom");
  const upload = http.request(url, { method: "POST", headers: { ...signed, "content-length": 2 } });
  upload.write("{");
  await sleep(100);
  await team.patch(`/connections/${id}`, { secret: "another secret", keepPreviousSeconds: 0 });
  await sleep(20);
  const [response] = await once(upload.end("}"), "response");
  expect(response.resume().statusCode).toBe(401);
});

test.each(["Authorization", "X-Api-Token", "X-Private"])(
  "the credential in %s does not become the type",
  async (typeHeader) => {
    const team = await t.team();
    const credentials = { token: { in: "header", name: "x-api-token", value: "the-credential" } };
    const fields = { credentials, hiddenHeaders: ["x-private"], options: { typeHeader } };
    const { url } = await team.connection("custom", fields);
    await request(url, {
      body: "{}",
      headers: { "x-api-token": "the-credential", [typeHeader.toLowerCase()]: "the-credential" },
    });
    expect(await team.list("/events")).toMatchObject([{ type: "unknown" }]);
  },
);

test("what a proxy copies from the URL and the credentials is neither stored nor forwarded", async () => {
  const team = await t.team();
  const value = "a token/with+signs";
  const credentials = {
    token: { in: "query", name: "key", value },
    basic: { username: "vendor", password: "a password" },
  };
  const { connection, sink } = await team.pipe({ provider: "custom", connection: { credentials } });
  const token = connection.url.split("/").at(-1);
  const query = `key=${encodeURIComponent(value)}`;
  const basic = btoa("vendor:a password");
  const headers = {
    ...signed,
    authorization: `Basic ${basic}`,
    "x-copied-auth": `Basic ${basic}`,
    "x-original-url": `/in/${token}?${query}&page=2`,
    "x-original-query": query,
  };
  const { json } = await request(`${connection.url}?${query}`, { body: "{}", headers });
  await team.delivery(json.id, "succeeded");
  expect(sink.calls[0].headers["x-original-url"]).toBe("/in/[hidden]?key=[hidden]&page=2");
  const [{ stored }] = await t.hub.sql`select path || headers::text as stored from events where id = ${json.id}`;
  for (const secret of [token, basic, "signs"])
    expect(stored + JSON.stringify(sink.calls[0].headers)).not.toContain(secret);
});

test("a token that an earlier version stored in a header is not shown or forwarded", async () => {
  const team = await t.team();
  const { url } = await team.connection("custom");
  const { id } = (await request(url, { body: "{}", headers: signed })).json;
  const headers = JSON.stringify({ "x-original-url": new URL(url).pathname });
  await t.hub.sql`update events set headers = ${headers}::text::json where id = ${id}`;
  const { destination, sink } = await team.pipe();
  await team.post(`/events/${id}/send`, { destinationId: destination.id });
  await team.delivery(id, "succeeded");
  for (const shown of [sink.calls[0], await team.get(`/events/${id}`)]) {
    expect(shown.headers["x-original-url"]).toBe("/in/[hidden]");
  }
});

test("a held request's token is encrypted once the connection names it, and still verifies the request", async () => {
  const team = await t.team();
  const { id, url } = await team.connection("custom", {});
  await request(url, { body: "{}", headers: { "x-api-token": "the-real-token" } });
  const requireToken = (value) =>
    team.patch(`/connections/${id}`, { credentials: { token: { in: "header", name: "x-api-token", value } } });
  await requireToken("a-mistyped-token");
  const [row] = await t.hub.sql`select headers, hidden_headers from rejections where connection_id = ${id}`;
  expect(row.hidden_headers).toEqual(["x-api-token"]);
  expect(row.headers).not.toHaveProperty("x-api-token");
  await requireToken("the-real-token");
  expect(await team.post(`/connections/${id}/recover`)).toEqual({ recovered: 1 });
});
