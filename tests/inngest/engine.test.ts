import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { apiClient, request, send } from "../support/client";
import { startHubProcess, type HubOptions, type HubProcess } from "../support/process";
import { forwardingScenarios, numbersIn, range } from "../support/scenarios";
import { quiet, until } from "../support/until";
import { startBalancer } from "./balancer";
import { startInngest } from "./server";

/** Starts an Inngest server, and a hub on the production build, for the tests of one `describe`. */
function useServerAndHub(server?: HubOptions["server"]) {
  const setup = {} as { server: Awaited<ReturnType<typeof startInngest>>; hub: HubProcess };
  beforeAll(async () => {
    setup.server = await startInngest();
    setup.hub = await startHubProcess({ server, env: setup.server.env });
  });
  afterAll(() => Promise.all([setup.hub?.close(), setup.server?.kill()]));
  return Object.assign(setup, { team: async () => apiClient(setup.hub.origin, (await setup.hub.createTeam()).apiKey) });
}

const sorted = (numbers: number[]) => numbers.toSorted((a, b) => a - b);

describe.each(["thin", "next"] as const)("behind the %s server", (server) => {
  const setup = useServerAndHub(server);
  describe.concurrent("forwarding", () => forwardingScenarios(setup.team));

  test("the route refuses unsigned calls, and the server never sees a payload", async () => {
    for (const method of ["POST", "PUT"])
      expect((await request(`${setup.hub.origin}/api/inngest`, { method, body: "{}" })).status).toBe(401);
    const team = await setup.team();
    await team.delivery((await send((await team.pipe()).connection, { note: "private-text" })).json.id, "succeeded");
    expect(setup.server.output()).toContain("hookyard/destination.due");
    expect(setup.server.output()).not.toContain("private-text");
  });
});

describe("when things change", () => {
  const setup = useServerAndHub();

  test("the server is killed and restarted empty under load, and every acknowledged event arrives", async () => {
    const { connection, sink } = await (
      await setup.team()
    ).pipe({
      respond: ({ headers, body }) =>
        numbersIn([{ body }])[0] % 10 === 0 && headers["hookyard-attempt"] === "1" ? 500 : 200,
      destination: { retrySchedule: [5] },
    });
    let sent = 0;
    let goal = Infinity;
    const sending = range(8).map(async () => {
      while (sent < goal) expect((await send(connection, { n: ++sent })).status).toBe(200);
    });
    await sink.got(200);
    await setup.server.kill();
    const sentBeforeKill = sent;
    await until("events to be accepted while it is down", () => sent > sentBeforeKill + 300);
    await setup.server.start();
    goal = sent + 300;
    await Promise.all(sending);
    await sink.got(sent + Math.floor(sent / 10), 180);
    expect(sorted([...new Set(numbersIn(sink.calls))])).toEqual(range(sent));
  });

  test("a server that is wiped while idle has the functions registered again", async () => {
    const team = await setup.team();
    const { connection, sink } = await team.pipe();
    await setup.server.kill();
    await setup.server.start();
    await send(connection);
    expect(await sink.got(1, 90)).toHaveLength(1);
  });

  test("a hub that is killed in the middle of an attempt makes it again, and keeps a waiting retry", async () => {
    const team = await setup.team();
    const cutShort = await team.pipe({ respond: ({ n }) => (n === 1 ? undefined : 200) });
    const waiting = await team.pipe({ respond: ({ n }) => (n === 1 ? 500 : 200), destination: { retrySchedule: [5] } });
    await team.delivery((await send(waiting.connection)).json.id, "retrying");
    await send(cutShort.connection);
    await cutShort.sink.got(1);
    await setup.hub.kill();
    await setup.hub.start();
    for (const { sink } of [waiting, cutShort]) expect(await sink.got(2, 90)).toHaveLength(2);
  });

  test("two hub processes make no attempt twice", async ({ onTestFinished }) => {
    const { hub, server } = setup;
    const other = await startHubProcess({ env: { ...server.env, DATA_DIR: hub.dataDir } });
    const balancer = await startBalancer([hub.origin, other.origin]);
    onTestFinished(async () => {
      await other.stop();
      await other.close();
      await hub.stop();
      await hub.start({ INNGEST_SERVE_ORIGIN: "" });
    });
    for (const each of [hub, other]) {
      await each.stop();
      await each.start({ INNGEST_SERVE_ORIGIN: balancer.origin });
    }
    const { connection, sink } = await (await setup.team()).pipe();
    const url = connection.url.replace(hub.origin, balancer.origin);
    for (const ten of range(40)) await Promise.all(range(10).map((n) => send({ url }, { n: (ten - 1) * 10 + n })));
    await sink.got(400, 90);
    await quiet();
    expect(sorted(numbersIn(sink.calls))).toEqual(range(400));
    expect(balancer.runsAt).toEqual(new Set([hub.origin, other.origin]));
  });

  test("a retry that is pending survives a switch of engine, each way", async () => {
    const { hub, server } = setup;
    const team = await setup.team();
    const { connection, sink } = await team.pipe({
      respond: ({ n }) => (n < 3 ? 500 : 200),
      destination: { retrySchedule: [15, 15] },
    });
    const { id } = (await send(connection)).json;
    await team.delivery(id, "retrying", 1);
    await hub.stop();
    await hub.start({ INNGEST_EVENT_KEY: "" });
    expect((await request(`${hub.origin}/api/inngest`)).status).toBe(404);
    await team.delivery(id, "retrying", 2);
    await hub.stop();
    await hub.start(server.env);
    await sink.got(3, 90);
    expect((await team.delivery(id, "succeeded")).attempts).toHaveLength(3);
  });
});
