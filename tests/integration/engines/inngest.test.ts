import { InngestTestEngine } from "@inngest/test";
import { Inngest } from "inngest";
import { describe, expect, test, vi } from "vitest";
import { setMayFreeze } from "@/lib/base/host";
import { addToReport, emptyReport, MAX_LISTED } from "@/lib/engines/inngest/report";
import { createDrainer } from "@/lib/engines/inngest/runs";
import { createFunctions } from "@/lib/engines/inngest/functions";
import { DESTINATION_DUE, dueMessages, REPLAY_DUE, UPKEEP_DUE, type Message } from "@/lib/engines/inngest/messages";
import { startDestination } from "@/tests/support/destination";
import { send, useHub } from "@/tests/support/hub";
import { numbersIn, range } from "@/tests/support/scenarios";
import { quiet, until } from "@/tests/support/until";

describe("the functions", () => {
  const t = useHub({}, { started: false });

  async function execute(name: "forward" | "replay" | "maintenance", message?: Message, hub = t.hub) {
    const sent: Message[] = [];
    const parts = {
      deps: hub,
      drain: createDrainer(hub).drain,
      send: async (messages) => void sent.push(...messages),
      notified: async () => {},
      requestUpkeep() {},
    };
    const functions = createFunctions(new Inngest({ id: "test", isDev: true, logger: hub.log }), parts);
    const { result, error } = await new InngestTestEngine({
      function: functions[name],
      events: message && [message],
    }).execute();
    return { result, error, sent };
  }
  const due = ({ id }): Message => ({ name: DESTINATION_DUE, data: { destinationId: id } });

  test("one run of forward sends a whole backlog in order, and leaves no message behind", async () => {
    const { connection, destination, sink } = await (await t.team()).pipe({ destination: { ordered: true } });
    for (const n of range(12)) await send(connection, { n });
    expect(await execute("forward", due(destination))).toMatchObject({ result: { attempts: 12 }, sent: [] });
    expect(numbersIn(sink.calls)).toEqual(range(12));
  });

  test("a wait is one message for the time of the retry, and a run that comes early sends nothing", async () => {
    const team = await t.team();
    const { connection, destination } = await team.pipe({ respond: () => 500, destination: { retrySchedule: [3600] } });
    const { id } = (await send(connection)).json;
    const { sent } = await execute("forward", due(destination));
    const retryAt = Date.parse((await team.delivery(id, "retrying")).nextAttemptAt);
    const ts = expect.toSatisfy((time: number) => time >= retryAt - 1 && time < retryAt + 30_000);
    expect(sent).toEqual([{ ...due(destination), ts, id: expect.stringContaining(destination.id) }]);
    expect((await execute("forward", due(destination))).result).toMatchObject({
      attempts: 0,
      note: "Nothing was due.",
    });
  });

  test("a run lists its deliveries by id with their results, and no text of a payload or a response", async () => {
    const team = await t.team();
    const { connection, destination } = await team.pipe({
      respond: ({ n }, res) => (n === 1 ? 200 : void res.writeHead(503).end("private response")),
      destination: { ordered: true, retrySchedule: [7200] },
    });
    const ids = [];
    for (const n of range(2)) ids.push((await send(connection, { n, note: "private payload" })).json.id);
    const { result } = await execute("forward", due(destination));
    const listed = async (eventId, result, statusCode) => {
      const { id } = await team.delivery(eventId, result);
      return { deliveryId: id, eventId, destinationId: destination.id, result, statusCode };
    };
    expect(result).toEqual({
      attempts: 2,
      results: { succeeded: 1, retrying: 1 },
      deliveries: [await listed(ids[0], "succeeded", 200), await listed(ids[1], "retrying", 503)],
    });
  });

  test("a long run's list is bounded, and its successes do not crowd out a failure", () => {
    const report = emptyReport();
    const add = (deliveryId, result) => addToReport(report, { job: { deliveryId, destination: {} }, result } as never);
    for (const n of range(MAX_LISTED + 7)) add(`dlv_${n}`, "succeeded");
    add("dlv_last", "failed");
    expect(report).toMatchObject({ attempts: MAX_LISTED + 8, unlisted: 7 });
    expect(report.deliveries.slice(MAX_LISTED)).toMatchObject([{ deliveryId: "dlv_last", result: "failed" }]);
  });

  test("runs that overlap make no attempt twice", async () => {
    const { connection, destination, sink } = await (await t.team()).pipe();
    await Promise.all(range(60).map((n) => send(connection, { n })));
    await Promise.all(range(4).map(() => execute("forward", due(destination))));
    expect(numbersIn(sink.calls).sort((a, b) => a - b)).toEqual(range(60));
  });

  test("within a process, a team's further runs hand their work to its first run and end at once", async () => {
    const [team, otherTeam] = [await t.team(), await t.team()];
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const [slow, alsoSlow] = [
      await team.pipe({ respond: () => released }),
      await team.pipe({ respond: () => released }),
    ];
    const other = await otherTeam.pipe();
    const drainer = createDrainer(t.hub);
    const run = async ({ connection, destination }) => {
      await send(connection);
      return drainer.drain([destination.id], async () => {}, `run of ${destination.id}`);
    };
    const handedOver = { attempts: 0, handedTo: `run of ${slow.destination.id}` };
    const first = run(slow);
    await slow.sink.got(1);
    expect([await run(slow), await run(alsoSlow), await run(other)]).toMatchObject([
      handedOver,
      handedOver,
      { attempts: 1 },
    ]);
    await Promise.all([slow.sink.got(2), alsoSlow.sink.got(1)]);
    release(200);
    expect((await first).deliveries).toHaveLength(3);
    expect(drainer.wake(slow.destination.id)).toBe(false);
  });

  test("a team's due destinations share one message, and one run sends to them all", async () => {
    const [team, otherTeam] = [await t.team(), await t.team()];
    const pipes = [await team.pipe(), await team.pipe(), await team.pipe(), await otherTeam.pipe()];
    for (const { connection } of pipes) await send(connection);
    const messages = await dueMessages(t.hub, 0, { ids: pipes.map(({ destination }) => destination.id) });
    const attempts = [];
    for (const message of messages) attempts.push((await execute("forward", message)).result.attempts);
    expect(attempts.sort()).toEqual([1, 3]);
  });

  test("a team's run takes over its newly due destinations, so that only another team needs a message", async () => {
    const [team, otherTeam] = [await t.team(), await t.team()];
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const [slow, next, other] = [
      await team.pipe({ respond: () => released }),
      await team.pipe(),
      await otherTeam.pipe(),
    ];
    const { drain, takeOver } = createDrainer(t.hub);
    await send(slow.connection);
    const running = drain([slow.destination.id], async () => {}, "run");
    await slow.sink.got(1);
    for (const { connection } of [next, other]) await send(connection);
    const ids = [next.destination.id, other.destination.id];
    expect(await dueMessages(t.hub, 0, { ids, takeOver })).toEqual([due(other.destination)]);
    await next.sink.got(1);
    release(200);
    expect((await running).attempts).toBe(2);
    await execute("forward", due(other.destination));
  });

  test("redundant runs on a rate-limited backlog end, and leave no message", async () => {
    const team = await t.team();
    const { connection, destination, sink } = await team.pipe({ destination: { rateLimit: { count: 5, seconds: 1 } } });
    await Promise.all(range(40).map((n) => send(connection, { n })));
    const runs = range(6).map(() => execute("forward", due(destination)));
    expect((await Promise.race(runs)).sent).toEqual([]);
    expect(sink.calls.length).toBeLessThan(40);
    await Promise.all(runs);
    expect(sink.calls).toHaveLength(40);
  });

  test("replay queues past events, and finishes when they have been sent", async () => {
    const team = await t.team();
    const [connection, sink] = [await team.connection(), await startDestination()];
    for (const n of range(5)) await send(connection, { n });
    const destination = await team.destination(sink.url);
    const { id } = await team.post("/replays", { destinationId: destination.id });
    const message: Message = { name: REPLAY_DUE, data: { replayId: id } };
    await execute("replay", message);
    expect((await execute("forward", due(destination))).result).toMatchObject({ attempts: 5 });
    await execute("replay", message);
    expect(await team.get(`/replays/${id}`)).toMatchObject({ status: "finished", sent: 5 });
  });

  test("maintenance sends the messages that Inngest has lost, skips a paused destination, and derives", async () => {
    const team = await t.team();
    const [lost, paused] = [await team.pipe(), await team.pipe({ destination: { status: "paused" } })];
    for (const { connection } of [lost, paused]) await send(connection, { order: "A-1" });
    const { result, sent } = await execute("maintenance");
    expect(sent).toEqual([due(lost.destination)]);
    expect(result).toEqual({ unfinished: [], jobs: expect.arrayContaining(["sweep", "retention", "held requests"]) });
    expect(await team.list("/events?q=a-1")).toHaveLength(2);
  });

  test("on a host that freezes, maintenance asks to run again only when a connection will become silent", async ({
    onTestFinished,
  }) => {
    setMayFreeze(true);
    onTestFinished(() => setMayFreeze(false));
    const requested = async () => (await execute("maintenance")).sent.filter(({ name }) => name === UPKEEP_DUE);
    const team = await t.team();
    const { id, createdAt } = await team.connection();
    await team.patch(`/connections/${id}`, { silenceMinutes: 60 });
    expect(await requested()).toEqual([]);
    await team.patch(`/connections/${id}`, { silenceMinutes: 5 });
    const silentAt = Date.parse(createdAt) + 5 * 60_000;
    expect(await requested()).toMatchObject([
      { ts: expect.toSatisfy((ts) => ts > silentAt && ts <= silentAt + 60_000) },
    ]);
  });

  test("the cause of a failure stays out of what Inngest is given", async () => {
    const sql = new Proxy(t.hub.sql, {
      apply() {
        throw new Error("a payload");
      },
    });
    const hub = { ...t.hub, sql, log: t.hub.log.child({}, { level: "silent" }) } as never;
    const { error } = await execute("forward", due({ id: "dst_1" }), hub);
    expect(error).toMatchObject({ message: "It failed. The hub's log has the cause." });
    expect(JSON.stringify(error)).not.toContain("a payload");
  });
});

describe("a hub with Inngest's settings", () => {
  let server: Awaited<ReturnType<typeof startDestination>>;
  const t = useHub(async () => {
    // This stand-in for Inngest accepts the registration, and never responds to anything else.
    server = await startDestination(({ url }, res) => void (url.startsWith("/fn/register") && res.end("{}")));
    const env = {
      INNGEST_EVENT_KEY: "key",
      INNGEST_SIGNING_KEY: "ab".repeat(32),
      INNGEST_BASE_URL: new URL(server.url).origin,
    };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    return { ...env, LOG_LEVEL: "silent" };
  });

  test("responds to the vendor while Inngest hangs, sends it only an id, and forwards nothing itself", async () => {
    const { connection, destination, sink } = await (await t.team()).pipe();
    expect((await send(connection, { private: "payload" })).status).toBe(200);
    const call = await until("a message", () => server.calls.find(({ url }) => url === "/e/key"));
    expect(JSON.parse(call.body.toString()).map(({ data }) => data)).toEqual([{ destinationId: destination.id }]);
    await quiet();
    expect(sink.calls).toEqual([]);
    server.close();
  });

  test.each(["GET", "POST", "PUT"])("refuses an unsigned %s", async (method) => {
    const request = new Request(`${t.url}/api/inngest?fnId=hookyard-forward`, {
      method,
      headers: { host: new URL(t.url).host },
      body: method === "GET" ? null : "{}",
    });
    expect((await t.hub.engine.serve(request)).status).toBe(401);
  });
});
