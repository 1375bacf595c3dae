import { createHmac } from "node:crypto";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import * as api from "@/app/api/v1/[...path]/route";
import { setMayFreeze } from "@/lib/base/host";
import { runChecks } from "@/lib/cli/doctor/checks";
import { readStalledSeconds, STALLED_AFTER_SECONDS } from "@/lib/delivery/engine-stall";
import { createInngestEngine } from "@/lib/engines/inngest";
import { DESTINATION_DUE, REPLAY_DUE, UPKEEP_DUE } from "@/lib/engines/inngest/messages";
import { createDrainer } from "@/lib/engines/inngest/runs";
import { createWatchdog } from "@/lib/engines/inngest/watchdog";
import { runAction } from "@/lib/http/action";
import { metricsResponse } from "@/lib/http/operations";
import { checkAlerts } from "@/lib/maintenance/alerts";
import { startDestination } from "@/tests/support/destination";
import { send, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";

const afterTasks = vi.hoisted(() => []);
vi.mock("next/server", async (original) => ({ ...(await original<object>()), after: (task) => afterTasks.push(task) }));
vi.mock("@/lib/auth/session", () => ({}));
vi.mock("@/lib/hub/current", () => ({ getHub: async () => t.hub }));

const SIGNING_KEY = "ab".repeat(32);
let server: Awaited<ReturnType<typeof startDestination>>;
let env: Record<string, string>;
const t = useHub(
  async () => {
    // This stand-in for Inngest accepts everything, and runs nothing.
    server = await startDestination((_, res) => void res.end('{"status":200,"ids":[]}'));
    env = { INNGEST_EVENT_KEY: "key", INNGEST_SIGNING_KEY: SIGNING_KEY, INNGEST_BASE_URL: new URL(server.url).origin };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    return { ...env, METRICS_TOKEN: "m".repeat(32), LOG_LEVEL: "silent" };
  },
  { started: false },
);
beforeAll(() => import("@/lib/engines/inngest/client"));
afterEach(async () => {
  setMayFreeze(false);
  await t.hub.engine.flush();
  await t.hub.sql`update destinations set status = 'paused'`;
  await t.hub.sql`delete from installation where starts_with(name, 'engine:')`;
  server.calls.length = 0;
});

const messages = () => server.calls.flatMap(({ url, body }) => (url === "/e/key" ? JSON.parse(body.toString()) : []));
const stalledSeconds = () => readStalledSeconds(t.hub.sql, t.hub.settings);
const waitTooLong = () => t.hub.sql`
  update installation set value = (value::float8 - ${STALLED_AFTER_SECONDS})::text
  where name = 'engine:waiting_since' returning 1`;

/** Calls the `forward` function as Inngest does. */
async function runForward(destinationId: string) {
  // The signature covers the JSON with its keys in alphabetical order.
  const event = { data: { destinationId }, name: DESTINATION_DUE };
  const ctx = { attempt: 0, run_id: "run", stack: { current: 0, stack: [] } };
  const body = JSON.stringify({ ctx, event, events: [event], steps: {}, version: 2 });
  const time = String(Math.round(Date.now() / 1000));
  const signature = createHmac("sha256", SIGNING_KEY).update(body).update(time).digest("hex");
  const headers = { host: new URL(t.url).host, "x-inngest-signature": `t=${time}&s=${signature}` };
  const url = `${t.url}/api/inngest?fnId=hookyard-forward&stepId=step`;
  const response = await t.hub.engine.serve(new Request(url, { method: "POST", headers, body }));
  expect(response.ok, await response.text()).toBe(true);
}

async function whatIsShown(team) {
  const headers = { authorization: `Bearer ${t.hub.settings.METRICS_TOKEN}` };
  const metrics = await (await metricsResponse(t.hub, new Request(t.url, { headers }))).text();
  const findings = await runChecks({
    ...env,
    DATABASE_URL: t.databaseUrl,
    ENCRYPTION_KEY: "k".repeat(32),
    AUTH_SECRET: "s".repeat(32),
  });
  return {
    overview: (await team.get("/overview")).attention.data.some(({ kind }) => kind === "engine_stalled"),
    metric: Number(/^hookyard_engine_stalled_seconds (.*)$/m.exec(metrics)[1]) >= STALLED_AFTER_SECONDS,
    doctor: findings.some(({ check, status }) => check === "engine" && status === "problem"),
  };
}

test("a stall is shown, logged and alerted without Inngest, and the next run ends it", async ({ onTestFinished }) => {
  const [team, idleTeam] = [await t.team(), await t.team()];
  const { connection, destination, sink } = await team.pipe();
  const pager = await startDestination();
  const recipient = await team.destination(pager.url, { receivesAlerts: true });
  await send(connection);
  expect(await whatIsShown(team)).toSatisfy((shown) => !Object.values(shown).includes(true));

  const log = { error: vi.fn(), warn() {}, info: vi.fn(), child: () => t.hub.log };
  const engine = createInngestEngine({ ...t.hub, log } as never, 50);
  engine.start();
  onTestFinished(engine.stop);
  await until("the wait to be recorded", async () => (await waitTooLong()).length > 0);
  const [start] = await pager.got(1);
  expect(JSON.parse(start.body.toString())).toMatchObject({ kind: "engine_stalled", phase: "start" });
  expect(await whatIsShown(team)).toSatisfy((shown) => !Object.values(shown).includes(false));
  expect(await idleTeam.list("/alerts")).toEqual([]);
  expect(sink.calls).toEqual([]);
  await until("a probe", () => messages().some(({ data }) => data.destinationId === "probe"));

  await runForward("probe");
  await until("the log to say so", () => log.info.mock.calls.length > 0);
  await engine.stop();
  expect(log.error.mock.calls).toEqual([[expect.anything(), expect.stringMatching(/^Inngest is not running/)]]);
  expect(await whatIsShown(team)).toSatisfy((shown) => !Object.values(shown).includes(true));
  await checkAlerts(t.hub);
  for (const { id } of [destination, recipient]) await runForward(id);
  expect(sink.calls).toHaveLength(1);
  expect(JSON.parse((await pager.got(2))[1].body.toString())).toMatchObject({ phase: "end" });
});

test("a wait from before a restart, one that a run ended and a paused backlog are no stall", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe();
  await send(connection);
  const newWatchdog = () => createWatchdog(t.hub, createDrainer(t.hub));
  await newWatchdog().check();
  expect(await waitTooLong()).toHaveLength(1);
  const { check } = newWatchdog();
  await check();
  expect(await stalledSeconds()).toBeNull();

  await runForward("another destination");
  await check();
  expect(await stalledSeconds()).toBeNull();

  await waitTooLong();
  await team.patch(`/destinations/${destination.id}`, { status: "paused" });
  await check();
  expect([await stalledSeconds(), await waitTooLong()]).toEqual([null, []]);
});

test("an idle hub takes under 5,000 runs a month, and still does its maintenance", async ({ onTestFinished }) => {
  const team = await t.team();
  const { id } = await team.connection();
  await t.hub.sql`update connections set silence_minutes = 5, created_at = now() - interval '1 hour' where id = ${id}`;
  const engine = createInngestEngine(t.hub, 20);
  engine.start();
  onTestFinished(engine.stop);
  await until("an alert", async () => (await team.list("/alerts")).length > 0);
  const registration = await until("registration", () => server.calls.find(({ url }) => url.startsWith("/fn/reg")));
  const { functions } = JSON.parse(registration.body.toString());
  const crons = functions.flatMap(({ triggers }) => triggers.flatMap(({ cron }) => cron ?? []));
  expect(crons).toHaveLength(1);
  expect((31 * 24 * 60) / Number(/^\*\/(\d+) \* \* \* \*$/.exec(crons[0])[1])).toBeLessThan(5000);
  await engine.stop();
  expect(messages()).toEqual([]);
});

test("on a host that freezes, a replay, a resend, a recovery and an action are held open until Inngest has their work", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe();
  const { id: eventId } = (await send(connection)).json;
  const [delivery] = await team.list(`/deliveries?eventId=${eventId}`);
  await send(connection, {}, { secret: "the right secret" });
  await team.patch(`/connections/${connection.id}`, { secret: "the right secret" });
  await t.hub.engine.flush();
  setMayFreeze(true);
  async function sentBeforeFreezing(request: () => Promise<unknown>) {
    server.calls.length = 0;
    await request();
    for (const task of afterTasks.splice(0)) await task();
    return messages().map(({ name }) => name);
  }
  const call = (method, route, body?) => async () => {
    const headers = { authorization: `Bearer ${team.apiKey}`, "content-type": "application/json" };
    expect((await api[method](new Request(`${t.url}/api/v1${route}`, { method, headers, body }))).ok).toBe(true);
  };
  expect(await sentBeforeFreezing(call("GET", "/replays"))).toEqual([]);
  const replay = call("POST", "/replays", JSON.stringify({ destinationId: destination.id }));
  expect(await sentBeforeFreezing(replay)).toEqual(expect.arrayContaining([REPLAY_DUE, UPKEEP_DUE]));
  for (const route of [`/deliveries/${delivery.id}/resend`, `/connections/${connection.id}/recover`]) {
    expect(await sentBeforeFreezing(call("POST", route)), route).toContain(DESTINATION_DUE);
  }
  const action = () => runAction(async () => t.hub.engine.wake([destination.id]));
  expect(await sentBeforeFreezing(action)).toContain(DESTINATION_DUE);
});
