import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startDestination } from "@/tests/support/destination";
import { send, useHub } from "@/tests/support/hub";

const t = useHub();
let sink, team;
beforeAll(async () => {
  sink = await startDestination();
  team = await t.team();
});
afterAll(() => sink.close());

test("a destination has the documented defaults, and its secret is in the first response only", async () => {
  const { status, json: created } = await team.raw("POST", "/destinations", {
    name: "App",
    type: "http",
    url: sink.url,
  });
  expect(status).toBe(201);
  expect(created).toMatchObject({
    ...{ url: sink.url, status: "active", timeoutSeconds: 15, maxConcurrency: 10, ordered: false, rateLimit: null },
    retrySchedule: [5, 60, 300, 1800, 7200, 28_800, 86_400, 86_400],
    secret: expect.stringMatching(/^whsec_/),
  });
  const { secret: _secret, ...withoutSecret } = created;
  expect(await team.get(`/destinations/${created.id}`)).toEqual(withoutSecret);
  expect(await team.list("/destinations")).toContainEqual(withoutSecret);
});

test("a patch changes what it names, and nothing else", async () => {
  const settings = { timeoutSeconds: 3, ordered: true, rateLimit: { count: 5, seconds: 60 }, headers: { "x-a": "1" } };
  const { secret: _secret, ...before } = await team.destination(sink.url, settings);
  const route = `/destinations/${before.id}`;
  expect(await team.patch(route, {})).toEqual(before);
  const retrySchedule = [1, 5, 15, 60, 300];
  expect(await team.patch(route, { retrySchedule: "quick" })).toEqual({ ...before, retrySchedule });
  expect(await team.patch(route, { rateLimit: null, headers: null })).toMatchObject({
    rateLimit: null,
    headerNames: [],
  });
});

test.each([
  ["name", { name: " " }],
  ["name", { name: "a\0b" }],
  ["type", { type: "pigeon" }],
  ["url", { url: null }],
  ["url", { url: "/hook" }],
  ["url", { url: "mailto:ops" }],
  ["url", { url: 7 }],
  ["colour", { colour: "red" }],
  ["to", { to: "ops@example.com" }],
  ["status", { status: "asleep" }],
  ["timeoutSeconds", { timeoutSeconds: 0 }],
  ["timeoutSeconds", { timeoutSeconds: "15" }],
  ["maxConcurrency", { maxConcurrency: 257 }],
  ["maxConcurrency", { maxConcurrency: 1.5 }],
  ["retrySchedule", { retrySchedule: "often" }],
  ["retrySchedule.1", { retrySchedule: [1, -1] }],
  ["retrySchedule", { retrySchedule: Array(51).fill(1) }],
  ["rateLimit.count", { rateLimit: { count: 0, seconds: 1 } }],
  ["rateLimit.seconds", { rateLimit: { count: 1 } }],
  ["headers", { headers: ["x-a"] }],
  ["headers", { headers: { "x a": "1" } }],
  ["headers", { headers: { "Webhook-Signature": "mine" } }],
  ["headers", { headers: { "content-length": "1" } }],
  ["headers", { headers: { "X-A": "1", "x-a": "2" } }],
  ["headers.x-a", { headers: { "x-a": "1\r\nx-b: 2" } }],
  ["headers.x-a", { headers: { "x-a": true } }],
  ["auth.type", { auth: { type: "digest" } }],
  ["auth.username", { auth: { type: "basic", username: "a:b", password: "" } }],
  ["auth.token", { auth: { type: "bearer", token: "Bearer abc" } }],
  ["auth", { auth: { type: "bearer", token: "abc" }, headers: { authorization: "other" } }],
])("a bad %s is a 400 that names it, on creating and on patching: %j", async (field, bad) => {
  const { id } = await team.destination(sink.url);
  for (const { status, json } of [
    await team.raw("POST", "/destinations", { name: "App", url: sink.url, ...bad }),
    await team.raw("PATCH", `/destinations/${id}`, bad),
  ]) {
    expect([status, json.error.field]).toEqual([400, field]);
    expect(json.error.message).toContain(field);
  }
});

test("a password in the URL is refused without being repeated", async () => {
  const url = sink.url.replace("//", "//user:hunter2@");
  const { status, text } = await team.raw("POST", "/destinations", { name: "App", url });
  expect(status).toBe(400);
  expect(text).toContain("Put them in auth");
  expect(text).not.toContain("hunter2");
});

test("the type cannot change", async () => {
  const { id } = await team.destination(sink.url);
  expect((await team.raw("PATCH", `/destinations/${id}`, { type: "slack" })).json.error.field).toBe("type");
});

test("email is refused on a hub that cannot send it", async () => {
  const { status, text } = await team.raw("POST", "/destinations", {
    name: "Ops",
    type: "email",
    to: "ops@example.com",
  });
  expect([status, text]).toEqual([400, expect.stringContaining("SMTP_URL")]);
});

test("the backlog counts waiting and failed deliveries, until the destination is deleted", async () => {
  const { connection, destination, route } = await team.pipe({
    respond: () => 500,
    destination: { retrySchedule: [] },
  });
  const path = `/destinations/${destination.id}`;
  const failed = (await send(connection)).json.id;
  await team.delivery(failed, "failed");
  await team.patch(path, { status: "paused" });
  const waiting = [(await send(connection)).json.id, (await send(connection)).json.id];
  const { createdAt } = await team.delivery(waiting[0], "pending");
  expect(await team.get(`${path}/backlog`)).toMatchObject({ waiting: 2, deadLetters: 1, oldestWaitingAt: createdAt });

  expect((await team.raw("DELETE", path)).status).toBe(204);
  for (const id of waiting) await team.delivery(id, "cancelled");
  expect((await team.delivery(failed, "failed")).attempts).toHaveLength(1);
  for (const gone of [path, `${path}/backlog`, `/routes/${route.id}`])
    expect((await team.raw("GET", gone)).status).toBe(404);
  expect(await team.list(`/deliveries?eventId=${(await send(connection)).json.id}`)).toEqual([]);
});

describe("on a hub that allows no private address", () => {
  const closed = useHub({ ALLOW_PRIVATE_DESTINATIONS: undefined });

  test.each(["http", "slack"])("a %s destination on loopback is refused, naming the setting", async (type) => {
    const { status, json } = await (
      await closed.team()
    ).raw("POST", "/destinations", { name: "App", type, url: sink.url });
    expect([status, json.error.field]).toEqual([400, "url"]);
    expect(json.error.message).toContain("ALLOW_PRIVATE_DESTINATIONS");
  });
});
