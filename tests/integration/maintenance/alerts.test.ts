import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { later, MINUTE } from "@/lib/base/clock";
import { SUSPEND_AFTER } from "@/lib/delivery/health";
import { checkAlerts } from "@/lib/maintenance/alerts";
import { setTeamQuota } from "@/lib/services/teams/operator";
import { request, SECRET } from "@/tests/support/client";
import { derived } from "@/tests/support/derived";
import { startDestination } from "@/tests/support/destination";
import { send, startHub, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";

const t = useHub();

async function teamWithAlerts(respond?) {
  const team = await t.team();
  const pager = await startDestination(respond);
  const recipient = await team.destination(pager.url, { receivesAlerts: true, retrySchedule: [] });
  return {
    team,
    recipient,
    pager,
    /** Checks that exactly `count` notifications were queued, waits for them to arrive, and returns their bodies. */
    async messages(count: number) {
      await derived(t.hub);
      await checkAlerts(t.hub);
      expect(await team.list(`/deliveries?destinationId=${recipient.id}`)).toHaveLength(count);
      return (await pager.got(count)).map(({ body }) => JSON.parse(body.toString()));
    },
  };
}

const checkAfter = (minutes: number) => checkAlerts({ ...t.hub, clock: () => later(new Date(), minutes * MINUTE) });

const becomes = (team, { id }, status) =>
  until(`a ${status} destination`, async () => (await team.get(`/destinations/${id}`)).status === status);

async function fail(team, connection) {
  return team.delivery((await send(connection)).json.id, "failed");
}

test("a signed alert is sent when a destination is disabled, and another when it is resumed", async () => {
  const { team, pager, recipient, messages } = await teamWithAlerts();
  const { connection, destination, sink } = await team.pipe({ respond: () => 410 });
  for (let sent = 0; sent < 3; sent++) await send(connection);

  const [call] = await pager.got(1);
  const start = new Webhook(recipient.secret).verify(call.body, call.headers) as Record<string, string>;
  expect(start).toMatchObject({
    kind: "destination_disabled",
    phase: "start",
    title: `${destination.name} is disabled`,
    detail: expect.stringContaining("410"),
    link: `${t.url}/t/${team.id}/destinations/${destination.id}`,
  });
  expect(call.headers["hookyard-event-type"]).toBe("alert.started");
  expect(call.headers).not.toHaveProperty("hookyard-verified");
  expect(await team.list("/alerts?status=open")).toMatchObject([{ id: start.id }]);
  expect(await (await t.team()).list("/alerts")).toEqual([]);

  sink.respond = () => 200;
  await team.patch(`/destinations/${destination.id}`, { status: "active" });
  expect((await messages(2))[1]).toMatchObject({
    id: start.id,
    phase: "end",
    detail: expect.stringContaining("active again"),
  });
  expect(await team.list("/alerts")).toMatchObject([
    { status: "ended", startEventId: call.headers["webhook-id"], endEventId: pager.calls[1].headers["webhook-id"] },
  ]);
  expect(sink.calls.map(({ headers }) => headers["hookyard-event-type"])).not.toContain("alert.started");
});

test("a suspension starts an alert, and a probe that succeeds ends it", async () => {
  const { team, messages } = await teamWithAlerts();
  const { connection, destination, sink } = await team.pipe({
    respond: () => 500,
    destination: { retrySchedule: [3600] },
  });
  await t.hub.sql`
    update destinations set consecutive_failures = ${SUSPEND_AFTER.failures}, failing_since = now() - interval '1 hour'
    where id = ${destination.id}`;
  await send(connection);
  await becomes(team, destination, "suspended");
  await send(connection);
  expect(await messages(1)).toMatchObject([{ kind: "destination_suspended" }]);

  sink.respond = () => 200;
  await t.hub.sql`update destinations set probe_at = now() where id = ${destination.id}`;
  await becomes(team, destination, "active");
  expect((await messages(2))[1]).toMatchObject({ kind: "destination_suspended", phase: "end" });
});

test("a status that a person sets starts no alert", async () => {
  const { team, messages } = await teamWithAlerts();
  const { connection } = await team.pipe({ destination: { status: "disabled" } });
  await send(connection);
  expect(await messages(0)).toEqual([]);
});

test("many dead letters are one alert, which ends when they are resent", async () => {
  const { team, messages } = await teamWithAlerts();
  const { connection, sink } = await team.pipe({ respond: () => 500, destination: { retrySchedule: [] } });
  const failed = [await fail(team, connection)];
  await messages(1);
  failed.push(await fail(team, connection));
  expect(await messages(1)).toMatchObject([{ kind: "dead_letters", detail: expect.stringContaining("500") }]);

  sink.respond = () => 200;
  for (const { id, eventId } of failed) {
    await team.post(`/deliveries/${id}/resend`);
    await team.delivery(eventId, "succeeded");
  }
  expect((await messages(2))[1]).toMatchObject({ kind: "dead_letters", phase: "end" });
});

test.each([
  [500, "failed"],
  [410, "pending"],
])("an alert whose delivery gets %i starts no other alert", async (statusCode, status) => {
  const { team, recipient, pager, messages } = await teamWithAlerts(() => statusCode);
  const { connection, destination } = await team.pipe({ respond: () => 500, destination: { retrySchedule: [] } });
  await fail(team, connection);
  await messages(1);
  await team.delivery(pager.calls[0].headers["webhook-id"], status, 1);
  await messages(1);
  expect(await team.list("/alerts")).toMatchObject([{ subject: { id: destination.id } }]);
  const { attention } = await team.get("/overview");
  expect(attention.data.filter(({ kind }) => kind === "dead_letters")).toMatchObject([{ subjectId: destination.id }]);
  expect(await team.get(`/destinations/${recipient.id}/backlog`)).toMatchObject({ deadLetters: 0 });
});

test("a burst of rejections starts at the fifth, and stays open through a short pause", async () => {
  const { team, messages } = await teamWithAlerts();
  const connection = await team.connection();
  const forge = () => send(connection, {}, { secret: "another" });
  for (let sent = 0; sent < 4; sent++) await forge();
  await messages(0);
  await forge();
  expect(await messages(1)).toMatchObject([{ kind: "rejection_burst", subject: { id: connection.id } }]);
  await checkAfter(10);
  await messages(1);

  await t.hub.sql`update rejections set id = 'rej_00' || substr(id, 7) where connection_id = ${connection.id}`;
  expect((await messages(2))[1]).toMatchObject({ kind: "rejection_burst", phase: "end" });
});

test.each([
  ["only junk", 0, "Shop is getting requests with no signature"],
  ["junk and one request under a wrong secret", 1, "Shop is rejecting requests"],
])("the alert for a burst of %s says which it is", async (_, signed, title) => {
  const { team, messages } = await teamWithAlerts();
  const connection = await team.connection("github", { name: "Shop", secret: SECRET });
  if (signed) await send(connection, {}, { secret: "another" });
  for (let sent = signed; sent < 5; sent++) await request(connection.url, { body: "hello" });
  expect(await messages(1)).toMatchObject([{ kind: "rejection_burst", title }]);
});

const silence = ({ id }) => t.hub.sql`update connections set created_at = now() - interval '2 hours' where id = ${id}`;

test.each([
  ["an event", (_, connection) => send(connection), "within its silence limit"],
  ["lifting the limit", (team, { id }) => team.patch(`/connections/${id}`, { silenceMinutes: null }), "turned off"],
  ["deleting the connection", (team, { id }) => team.delete(`/connections/${id}`), "deleted"],
])("silence past its limit is an alert, which %s ends", async (_, end, outcome) => {
  const { team, messages } = await teamWithAlerts();
  const connection = await team.connection();
  await silence(connection);
  await team.patch(`/connections/${connection.id}`, { silenceMinutes: 121 });
  await messages(0);
  await team.patch(`/connections/${connection.id}`, { silenceMinutes: 119 });
  expect(await messages(1)).toMatchObject([{ kind: "connection_silent" }]);
  await end(team, connection);
  expect((await messages(2))[1].detail).toContain(outcome);
});

test("storage warns at 80%, says when it is full, and does not flap", async () => {
  const team = await t.team();
  await setTeamQuota(t.hub, team.id, 1_000_000);
  await team.patch("/storage", { whenFull: "refuse" });
  async function openAt(percent: number) {
    await t.hub.sql`update teams set stored_bytes = ${percent * 10_000} where id = ${team.id}`;
    await checkAlerts(t.hub);
    return (await team.list("/alerts?status=open")).map(({ kind }) => kind).sort();
  }
  expect(await openAt(79)).toEqual([]);
  expect(await openAt(80)).toEqual(["storage_near_quota"]);
  expect(await openAt(100)).toEqual(["storage_full", "storage_near_quota"]);
  expect(await openAt(96)).toEqual(["storage_full", "storage_near_quota"]);
  expect(await openAt(76)).toEqual(["storage_near_quota"]);
  expect(await openAt(74)).toEqual([]);
  expect(await team.list("/alerts")).toMatchObject(Array(2).fill({ startEventId: null, endEventId: null }));
});

test("an undelivered start notification is cancelled when the alert ends, so that it cannot arrive after the end", async () => {
  const { team, recipient, pager } = await teamWithAlerts();
  await team.patch(`/destinations/${recipient.id}`, { status: "paused" });
  const connection = await team.connection("github", { silenceMinutes: 1 });
  await silence(connection);
  await checkAlerts(t.hub);
  await team.delete(`/connections/${connection.id}`);
  await checkAlerts(t.hub);
  expect(await team.list("/deliveries")).toMatchObject([{ status: "pending" }, { status: "cancelled" }]);
  await team.patch(`/destinations/${recipient.id}`, { status: "active" });
  expect(JSON.parse((await pager.got(1))[0].body.toString())).toMatchObject({ phase: "end" });
});

test("two hubs on one database send each start and each end once", async () => {
  const second = await startHub({ DATABASE_URL: t.databaseUrl });
  try {
    const { team, messages } = await teamWithAlerts();
    const together = () => Promise.all([t.hub, second.hub, t.hub, second.hub].map(checkAlerts));
    const connections = [];
    while (connections.length < 5) connections.push(await team.connection("github", { silenceMinutes: 1 }));
    for (const connection of connections) await silence(connection);
    await together();
    await messages(5);
    for (const { id } of connections) await team.delete(`/connections/${id}`);
    await together();
    expect(new Set((await messages(10)).map(({ id, phase }) => id + phase)).size).toBe(10);
  } finally {
    await second.stop();
  }
});
