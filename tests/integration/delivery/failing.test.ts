import { expect, test } from "vitest";
import { later, MINUTE } from "@/lib/base/clock";
import { attempt } from "@/lib/delivery/attempt";
import { claim } from "@/lib/delivery/claim";
import { createRecorder } from "@/lib/delivery/record";
import { ALERT_RULES } from "@/lib/domain/alerts";
import { checkAlerts } from "@/lib/maintenance/alerts";
import { addRetries } from "@/tests/support/backlog";
import { send, useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";

const t = useHub({}, { started: false });

/** Sends `count` events through a pipe, and attempts each once, in order. */
async function forward({ connection, destination }, count: number) {
  await Promise.all(range(count).map((n) => send(connection, { n })));
  const record = createRecorder(t.hub);
  const request = { destinations: [{ id: destination.id, maxJobs: 256, bytes: 0 }], bytes: 0 };
  const outcomes = [];
  for (const job of (await claim(t.hub, request))[0].jobs) outcomes.push(await attempt(t.hub, job));
  expect(outcomes).toHaveLength(count);
  await Promise.all(outcomes.map(record));
}

async function stateOf(team, minutesLater = 0) {
  await checkAlerts({ ...t.hub, clock: () => later(new Date(), minutesLater * MINUTE) });
  const { destinations, attention } = await team.get("/overview");
  const problems = attention.data.filter(({ subjectId }) => subjectId.startsWith("dst"));
  const alerts = (await team.list("/alerts")).filter(({ status }) => status === "open");
  return {
    health: destinations.data[0].health,
    problems: problems.map(({ kind, detail }) => `${kind}: ${detail}`),
    alerts: alerts.map(({ kind }) => kind),
  };
}

const HEALTHY = { health: "healthy", problems: [], alerts: [] };
const destination = { retrySchedule: [3600], maxConcurrency: 256 };

test("a destination that fails a quarter of its attempts is failing, until it does better", async () => {
  const team = await t.team();
  const pipe = await team.pipe({ destination, respond: ({ n }) => (n % 4 === 1 && n <= 40 ? 500 : 200) });
  await forward(pipe, 40);
  expect(await stateOf(team)).toEqual({
    health: "failing",
    problems: ["destination_failing: 10 of its last 40 attempts failed. The last error: It responded with 500."],
    alerts: ["destination_failing"],
  });
  await forward(pipe, 1);
  expect(await stateOf(team)).toEqual({ ...HEALTHY, alerts: ["destination_failing"] });
  await forward(pipe, 24);
  expect(await stateOf(team)).toEqual(HEALTHY);
});

test.each([
  ["one in ten attempts fails", ({ n }) => (n % 10 === 0 ? 500 : 200), 20, "healthy"],
  ["its only failure is followed by a success", ({ n }) => (n === 1 ? 500 : 200), 2, "healthy"],
  ["its last three attempts failed", ({ n }) => (n > 17 ? 500 : 200), 20, "failing"],
])("when %s, a destination starts no alert", async (_name, respond, count, health) => {
  const team = await t.team();
  await forward(await team.pipe({ destination, respond }), count);
  expect(await stateOf(team)).toMatchObject({ health, alerts: [] });
});

test("a transform that keeps throwing is a problem and an alert, until it is changed", async () => {
  const team = await t.team();
  const transform = "function transform({ body }) { if (body.n % 2) throw new Error('odd'); return body; }";
  const pipe = await team.pipe({ destination, route: { transform } });
  await forward(pipe, 12);
  expect(await stateOf(team)).toEqual({
    health: "failing",
    problems: [expect.stringMatching(/^transform_failing: .*odd/)],
    alerts: ["transform_failing"],
  });
  await team.patch(`/routes/${pipe.route.id}`, { transform: "function transform({ body }) { return body; }" });
  expect(await stateOf(team)).toEqual(HEALTHY);
});

test("a transform that threw once is forgotten after enough good runs", async () => {
  const team = await t.team();
  const transform = "function transform({ body }) { if (body.n === 1) throw new Error('first'); return body; }";
  const pipe = await team.pipe({ destination, route: { transform } });
  await forward(pipe, 1);
  expect(await stateOf(team)).toMatchObject({ health: "failing", alerts: [] });
  await t.hub.sql`update routes set transform = 'function transform() { return null; }' where id = ${pipe.route.id}`;
  await forward(pipe, 40);
  expect(await t.hub.sql`select from transform_failures where route_id = ${pipe.route.id}`).toHaveLength(0);
});

test("a paused destination's backlog is a problem and an alert from a size on, until it is resumed", async () => {
  const team = await t.team();
  const pipe = await team.pipe({ destination: { status: "paused" } });
  await addRetries(t.hub.sql, team.id, pipe, ALERT_RULES.backlogDeliveries - 1);
  expect(await stateOf(team)).toEqual({ health: "paused", problems: [], alerts: [] });
  await send(pipe.connection);
  expect(await stateOf(team)).toEqual({
    health: "paused",
    problems: [expect.stringMatching(/^backlog_growing: It is paused/)],
    alerts: ["backlog_growing"],
  });
  await team.patch(`/destinations/${pipe.destination.id}`, { status: "active" });
  expect(await stateOf(team)).toMatchObject({ problems: [], alerts: [] });
});

test.each([{ type: "pull" }, { type: "http", url: "http://127.0.0.1/unused", status: "paused" }])(
  "one delivery that waits for long starts an alert: %j",
  async (fields) => {
    const team = await t.team();
    const connection = await team.connection();
    await team.post("/destinations", { name: "Waiting", connectionId: connection.id, ...fields });
    await send(connection);
    expect((await stateOf(team)).alerts).toEqual([]);
    expect((await stateOf(team, ALERT_RULES.backlogMinutes + 1)).alerts).toEqual(["backlog_growing"]);
  },
);
