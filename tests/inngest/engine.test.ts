import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { apiClient, request, send } from "../support/client";
import { startHubProcess, type HubOptions, type HubProcess } from "../support/process";
import { forwardingScenarios, numbersIn, range } from "../support/scenarios";
import { quiet, until } from "../support/until";
import { startBalancer } from "./balancer";
import { startInngest } from "./server";

/** A server and a hub on the production build, for the tests of one `describe`. */
function useWorld(server?: HubOptions["server"]) {
  const world = {} as { server: Awaited<ReturnType<typeof startInngest>>; hub: HubProcess };
  beforeAll(async () => {
    world.server = await startInngest();
    world.hub = await startHubProcess({ server, env: world.server.env });
  });
  afterAll(() => Promise.all([world.hub?.close(), world.server?.kill()]));
  return Object.assign(world, { team: async () => apiClient(world.hub.origin, (await world.hub.createTeam()).apiKey) });
}

const sorted = (numbers: number[]) => numbers.toSorted((a, b) => a - b);

describe.each(["thin", "next"] as const)("behind the %s server", (server) => {
  const world = useWorld(server);
  describe.concurrent("forwarding", () => forwardingScenarios(world.team));

  test("the route refuses unsigned calls, and the server never sees a payload", async () => {
    for (const method of ["POST", "PUT"])
      expect((await request(`${world.hub.origin}/api/inngest`, { method, body: "{}" })).status).toBe(401);
    const team = await world.team();
    await team.delivery((await send((await team.pipe()).connection, { note: "private-text" })).json.id, "succeeded");
    expect(world.server.output()).toContain("hookyard/destination.due");
    expect(world.server.output()).not.toContain("private-text");
  });
});

describe("when things change", () => {
  const world = useWorld();

  test("the server is killed and restarted empty under load, and every acknowledged event arrives", async () => {
    const { connection, sink } = await (
      await world.team()
    ).pipe({
      answer: ({ headers, body }) =>
        numbersIn([{ body }])[0] % 10 === 0 && headers["hookyard-attempt"] === "1" ? 500 : 200,
      destination: { retrySchedule: [5] },
    });
    let [sent, goal] = [0, Infinity];
    const sending = range(8).map(async () => {
      while (sent < goal) expect((await send(connection, { n: ++sent })).status).toBe(200);
    });
    await sink.got(200);
    await world.server.kill();
    const atDeath = sent;
    await until("events to be taken while it is away", () => sent > atDeath + 300);
    await world.server.start();
    goal = sent + 300;
    await Promise.all(sending);
    await sink.got(sent + Math.floor(sent / 10), 180);
    expect(sorted([...new Set(numbersIn(sink.calls))])).toEqual(range(sent));
  });

  test("a server that is wiped while nothing happens is taught the functions again", async () => {
    const team = await world.team();
    const { connection, sink } = await team.pipe();
    await world.server.kill();
    await world.server.start();
    await send(connection);
    expect(await sink.got(1, 90)).toHaveLength(1);
  });

  test("a hub that is killed in the middle of an attempt makes it again, and keeps a waiting retry", async () => {
    const team = await world.team();
    const cutShort = await team.pipe({ answer: ({ n }) => (n === 1 ? undefined : 200) });
    const waiting = await team.pipe({ answer: ({ n }) => (n === 1 ? 500 : 200), destination: { retrySchedule: [5] } });
    await team.delivery((await send(waiting.connection)).json.id, "retrying");
    await send(cutShort.connection);
    await cutShort.sink.got(1);
    await world.hub.kill();
    await world.hub.start();
    for (const { sink } of [waiting, cutShort]) expect(await sink.got(2, 90)).toHaveLength(2);
  });

  test("two hub processes make no attempt twice", async ({ onTestFinished }) => {
    const { hub, server } = world;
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
    const { connection, sink } = await (await world.team()).pipe();
    const url = connection.url.replace(hub.origin, balancer.origin);
    for (const ten of range(40)) await Promise.all(range(10).map((n) => send({ url }, { n: (ten - 1) * 10 + n })));
    await sink.got(400, 90);
    await quiet();
    expect(sorted(numbersIn(sink.calls))).toEqual(range(400));
    expect(balancer.runsAt).toEqual(new Set([hub.origin, other.origin]));
  });

  test("a retry that is pending survives a switch of engine, each way", async () => {
    const { hub, server } = world;
    const team = await world.team();
    const { connection, sink } = await team.pipe({
      answer: ({ n }) => (n < 3 ? 500 : 200),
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
