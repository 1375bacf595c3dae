import { createHmac } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { healthResponse, readinessResponse } from "@/lib/http/operations";
import { request, SECRET, send, startHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";
import { hmac } from "@/tests/support/vendors";
import { senderOf } from "@/tests/unit/providers/senders";
import { hubWithSpool } from "./outage";

const statuses = async ({ hub }) => ({
  health: (await healthResponse(Promise.resolve(hub))).status,
  ready: (await readinessResponse(Promise.resolve(hub))).status,
});

const sendCustom = ({ url }, body: string) => request(url, { body, headers: { "x-signature": hmac(SECRET, body) } });

test("accepts what verifies during an outage, sealed, and stores it in order with its time of arrival", async () => {
  const t = await hubWithSpool();
  const team = await t.team();
  const { connection, sink } = await team.pipe({ provider: "custom", destination: { ordered: true } });
  const twilio = await team.connection("twilio");
  const awaitingSecret = await team.connection("github", {});
  await t.copied(team.id);
  t.relay.cut();

  const bodies = ["door-open", "door-shut", "door-open", "door-locked"];
  for (const body of bodies) expect((await sendCustom(connection, body)).json).toEqual({ spooled: true });
  expect((await sendCustom(connection, "door-locked")).status).toBe(200);
  const url = `${twilio.url}?MessageSid=SM1&MessageStatus=delivered`;
  const headers = { "x-twilio-signature": createHmac("sha1", SECRET).update(url).digest("base64") };
  expect((await request(url, { method: "GET", headers })).text).toContain("<Response>");

  expect((await request(connection.url, { method: "GET" })).status).toBe(200);
  for (const unverifiable of [connection, awaitingSecret, { url: `${connection.url}x` }]) {
    expect(await send(unverifiable)).toMatchObject({ status: 503, headers: { "retry-after": "5" } });
  }
  expect(await statuses(t)).toEqual({ health: 503, ready: 200 });
  expect(await t.hub.metrics.registry.metrics()).toMatch(/^hookyard_spool_bytes [1-9]/m);
  await until("the size to be logged", () => t.lines.some((line) => /"bytes":[1-9].*waiting in the spool/.test(line)));
  const files = readdirSync(t.folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const written = files.map((file) => readFileSync(path.join(file.parentPath, file.name), "latin1")).join() + t.lines;
  for (const secret of ["door-", SECRET, connection.url.split("/").at(-1)]) expect(written).not.toContain(secret);

  const returnedAt = new Date();
  await t.restoreAndDrain();
  expect((await sink.got(4)).map(({ body }) => body.toString())).toEqual(bodies);
  expect(await t.bodies(connection)).toEqual(bodies);
  expect(await t.sql`select from events where received_at <= ${returnedAt}`).toHaveLength(5);
  await until("the progress to be forgotten", async () => {
    return (await t.sql`select from installation where name like 'spool:%'`).length === 0;
  });
  expect((await sendCustom(connection, "live")).json.duplicate).toBe(false);
  expect(await statuses(t)).toEqual({ health: 200, ready: 200 });
});

test("Mailgun is accepted during an outage, and a token that came with another body is rejected on draining", async () => {
  const t = await hubWithSpool();
  const team = await t.team();
  const { subject, key } = senderOf("mailgun");
  const { connection, sink } = await team.pipe({ provider: "mailgun", connection: { secret: key.secret } });
  const [before, during] = [1, 2].map(() => subject.sample({ key, url: connection.url, now: new Date() }));
  const altered = (made) => ({ ...made, body: made.body.toString().replace("delivered", "complained") });
  await request(connection.url, before);
  await t.copied(team.id);
  await until("the delivery to be recorded", async () => (await t.sql`select from delivery_queue`).length === 0);
  t.relay.cut();

  for (const made of [altered(before), during, altered(during), during]) {
    expect((await request(connection.url, made)).json).toEqual({ spooled: true });
  }
  await t.restoreAndDrain();
  const genuine = [before, during].map(({ body }) => body.toString());
  expect(await t.bodies(connection)).toEqual(genuine);
  expect((await sink.got(2)).map(({ body }) => body.toString())).toEqual(genuine);
  expect(await t.sql`select state, reason from rejections`).toMatchObject(
    Array(2).fill({ state: "kept", reason: "token_reused" }),
  );
  expect(await t.sql`select from duplicates`).toHaveLength(0);
  expect((await request(connection.url, altered(during))).status).toBe(401);
});

test("a commit that was under way when the database froze makes one event", async () => {
  const t = await hubWithSpool();
  const team = await t.team();
  const always = await team.connection("github", { secret: SECRET, deduplicate: false });
  const deduplicated = await team.connection("github");
  await t.copied(team.id);
  // The hub's statements still reach the database and are committed, but it never hears so.
  await Promise.all([send(always, "before"), send(deduplicated, "before")]);
  t.relay.holdResponses();
  for (const response of await Promise.all([send(always, "unknown"), send(deduplicated, "unknown")])) {
    expect(response.json).toEqual({ spooled: true });
  }
  expect((await send(always, "after")).json).toEqual({ spooled: true });

  await t.restoreAndDrain();
  expect(await t.bodies(always)).toEqual(["before", "unknown", "after"]);
  expect(await t.bodies(deduplicated)).toEqual(["before", "unknown"]);
  expect(await t.sql`select from events where duplicate_count > 0`).toHaveLength(0);
});

test("a connection that fills its share gets 503 alone, and follows what another process changed", async () => {
  const t = await hubWithSpool({ SPOOL_MB: "1" });
  const other = await startHub({ DATABASE_URL: t.databaseUrl }, { started: false });
  const team = await other.team();
  const create = async () => {
    const { id, url } = await team.connection();
    return { id, url: url.replace(other.url, t.hub.settings.APP_URL) };
  };
  const [flooding, quiet, deleted] = [await create(), await create(), await create()];
  await t.copied(team.id);
  await team.delete(`/connections/${deleted.id}`);
  await other.stop();
  await t.copied(team.id);
  t.relay.cut();

  const responses = [];
  for (let n = 0; n < 7; n++) responses.push((await send(flooding, "x".repeat(100_000))).status);
  expect(responses).toEqual([200, 200, 200, 200, 200, 503, 503]);
  expect([(await send(quiet)).status, (await send(deleted)).status]).toEqual([200, 503]);
  await t.restoreAndDrain();
  expect(await t.bodies(flooding)).toHaveLength(5);
});

test("live requests queue behind their connection's backlog, and those of others do not", async () => {
  const t = await hubWithSpool();
  const team = await t.team();
  const { connection, sink } = await team.pipe({ provider: "custom", destination: { ordered: true } });
  const other = await team.connection();
  await t.copied(team.id);
  await sendCustom(connection, "open");
  await sink.got(1);
  await until("the delivery to be recorded", async () => (await t.sql`select from delivery_queue`).length === 0);
  t.relay.cut();
  await sendCustom(connection, "shut");

  // Draining needs this table, and storing a live event does not.
  await t.sql.begin(async (tx) => {
    await tx`lock table installation in exclusive mode`;
    t.relay.restore();
    await until("the database to be back", () => !t.hub.spool.isDatabaseAway());
    expect((await send(other)).json.duplicate).toBe(false);
    expect((await sendCustom(connection, "open")).json).toEqual({ spooled: true });
    const { attention } = await team.get("/overview");
    expect(attention.data).toContainEqual(expect.objectContaining({ kind: "events_spooled" }));
  });
  await t.restoreAndDrain();
  expect((await sink.got(3)).map(({ body }) => body.toString())).toEqual(["open", "shut", "open"]);
});

test("Mailgun is spooled when only the check of its token is slow", async () => {
  const t = await hubWithSpool();
  const team = await t.team();
  const { subject, key } = senderOf("mailgun");
  const { connection, sink } = await team.pipe({ provider: "mailgun", connection: { secret: key.secret } });
  const made = subject.sample({ key, url: connection.url, now: new Date() });
  await t.sql.begin(async (tx) => {
    await tx`lock table used_proofs`;
    expect((await request(connection.url, made)).json).toEqual({ spooled: true });
  });
  expect(String((await sink.got(1))[0].body)).toBe(String(made.body));
});
