import { expect, test } from "vitest";
import { HOUR } from "@/lib/base/clock";
import { addToRollups } from "@/lib/derive/rollups";
import { listWarnings } from "@/lib/services/overview/warnings";
import { setTeamQuota } from "@/lib/services/teams/operator";
import { derived } from "@/tests/support/derived";
import { startDestination } from "@/tests/support/destination";
import { SECRET, send, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";

const t = useHub();

async function overview(team, query = "") {
  await derived(t.hub);
  return team.get(`/overview${query}`);
}

const problems = async (team) => (await overview(team)).attention.data.map(({ kind }) => kind);

test("the set-up steps are done one by one, and each gap is named", async () => {
  const team = await t.team();
  const done = async () => Object.entries((await overview(team)).setup).flatMap(([step, is]) => (is ? step : []));
  expect(await done()).toEqual([]);
  const connection = await team.connection("github", {});
  await send(connection);
  expect(await done()).toEqual(["connection"]);
  expect(await problems(team)).toEqual(["requests_held"]);

  await team.patch(`/connections/${connection.id}`, { secret: SECRET });
  await until("the held request to be an event", async () => (await done()).includes("event"));
  expect(await problems(team)).toEqual(["connection_unrouted"]);

  const destination = await team.destination((await startDestination()).url);
  await team.post("/routes", { connectionId: connection.id, destinationId: destination.id });
  expect(await done()).toEqual(["connection", "secret", "destination", "route", "event"]);
  await team.delivery((await send(connection)).json.id, "succeeded");
  expect(await done()).toContain("delivery");
  expect(await problems(team)).toEqual([]);
});

test("counts what happened, and puts the worst first", async () => {
  const team = await t.team();
  const good = await team.pipe();
  const bad = await team.pipe({ respond: () => 500, destination: { retrySchedule: [] } });
  const paused = await team.pipe({ destination: { status: "paused" } });
  await team.delivery((await send(good.connection, {}, { id: "once" })).json.id, "succeeded");
  await send(good.connection, {}, { id: "once" });
  await team.delivery((await send(bad.connection)).json.id, "failed");
  await send(paused.connection);
  await send(paused.connection);
  await send(paused.connection, {}, { secret: "another" });

  const seen = await overview(team);
  expect(seen).toMatchObject({
    totals: { received: 4, duplicates: 1, rejected: 1, delivered: 1, failedAttempts: 1, dead: 1 },
    backlog: { count: 2, more: false },
    destinations: {
      data: [
        { id: bad.destination.id, health: "failing", deadLetters: { count: 1 } },
        { id: paused.destination.id, health: "paused", backlog: { count: 2 } },
        { id: good.destination.id, health: "healthy", lastDay: { delivered: 1 } },
      ],
    },
  });
  expect(seen.connections.data[0]).toMatchObject({
    id: paused.connection.id,
    health: "rejecting",
    lastDay: { received: 2, rejected: 1 },
  });
  expect(await problems(team)).toEqual(["rejections", "dead_letters", "destination_failing"]);
  expect(await listWarnings(team.context, {})).toMatchObject([{ kind: "rejections", subjectId: paused.connection.id }]);
  expect(await overview(await t.team())).toMatchObject({
    totals: { received: 0 },
    backlog: { count: 0 },
    latency: null,
  });
});

test("each range reads its own period of the roll-ups", async () => {
  const team = await t.team();
  const { id: subjectId } = await team.connection();
  const latenciesMs = [...Array(90).fill(20), ...Array(8).fill(900), 2 * HOUR, 2 * HOUR];
  const trafficCount = (hours, counts) => ({ teamId: team.id, subjectId, at: Date.now() - hours * HOUR, ...counts });
  await addToRollups(t.hub.sql, [
    trafficCount(0, { received: 1 }),
    trafficCount(3, { received: 10, delivered: 100, latenciesMs }),
    trafficCount(48, { received: 100 }),
    trafficCount(480, { received: 1000 }),
    trafficCount(800, { received: 10_000 }),
  ]);
  for (const [range, steps, received] of [
    ["1h", 12, 1],
    ["24h", 24, 11],
    ["7d", 28, 111],
    ["30d", 30, 1111],
  ]) {
    const { series, totals } = await overview(team, `?range=${range}`);
    expect([series.length, totals.received, series.reduce((sum, step) => sum + step.received, 0)]).toEqual([
      steps,
      received,
      received,
    ]);
  }
  expect((await overview(team)).latency).toEqual({ p50Ms: 25, p95Ms: 1000, p99Ms: null });
});

test("a long backlog is counted only up to its cap", async () => {
  const team = await t.team();
  const { id } = await team.destination("http://127.0.0.1/unused", { status: "paused" });
  await t.hub.sql`
    insert into delivery_queue (delivery_id, team_id, destination_id, size)
    select 'dlv_' || n, ${team.id}, ${id}, 0 from generate_series(1, 1200) n`;
  expect(await overview(team)).toMatchObject({
    backlog: { count: 1200, more: false },
    destinations: { data: [{ backlog: { count: 1000, more: true } }] },
  });
});

test("warns of storage well before events are refused", async () => {
  const team = await t.team();
  const { connection } = await team.pipe();
  await setTeamQuota(t.hub, team.id, 1_000_000);
  await team.patch("/storage", { whenFull: "refuse" });
  async function warningsAfter(bytes: number) {
    expect((await send(connection, "x".repeat(bytes))).status).toBe(200);
    await derived(t.hub);
    return (await listWarnings(team.context, {})).map(({ title }) => title);
  }
  expect(await warningsAfter(700_000)).toEqual([]);
  expect(await warningsAfter(150_000)).toEqual(["Storage is 85% full"]);
  expect(await warningsAfter(150_000)).toEqual(["Storage is full"]);
});
