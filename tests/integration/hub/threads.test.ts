import { randomBytes, randomUUID } from "node:crypto";
import { symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { bundle } from "@/bin/setup/build";
import { packageRoot } from "@/lib/base/root";
import { Thread, ThreadStartError } from "@/lib/base/thread";
import { createLog } from "@/lib/base/log";
import { isHeavy } from "@/lib/ingest/examiner";
import { hmac } from "@/tests/support/vendors";
import { request, SECRET, send, useHub } from "../../support/hub";
import { removeFolder, scratchFolder } from "../../support/postgres";
import { until } from "../../support/until";

const folder = scratchFolder();
const urlOf = (name: string) => pathToFileURL(path.join(folder, `${name}.js`)).href;
const threadUrls = { examining: urlOf("examining"), deriving: urlOf("deriving"), writing: urlOf("writing") };
const pad = "é".repeat(40_000);

beforeAll(async () => {
  writeFileSync(path.join(folder, "package.json"), '{"type":"module"}');
  symlinkSync(path.join(packageRoot(), "node_modules"), path.join(folder, "node_modules"));
  const failing = path.join(folder, "failing.ts");
  writeFileSync(
    failing,
    `import { statSync } from "node:fs";
    import { threadId } from "node:worker_threads";
    import { serveCalls } from "@/lib/base/thread";
    const commands = { exit: () => process.exit(1), id: () => threadId, absent: () => statSync("absent") };
    serveCalls(import.meta.url, () => (input) => (commands[input] ?? JSON.parse)(input));`,
  );
  const programs = Object.keys(threadUrls).map((name) => [name, `lib/hub/threads/${name}.ts`]);
  await bundle({ ...Object.fromEntries(programs), failing }, folder);
});
afterAll(() => removeFolder(folder));
afterEach(() => void vi.restoreAllMocks());

/** Returns a function that counts the requests that have been passed to a thread to be examined since. */
function watchThreads() {
  const call = vi.spyOn(Thread.prototype, "call");
  return () => call.mock.calls.filter(([job]) => job?.request).length;
}

test("a thread passes on an error, and starts again after it has ended", async () => {
  const thread = new Thread(urlOf("failing"), null);
  await expect(thread.call("{")).rejects.toThrow(/JSON/);
  await expect(thread.call("absent")).rejects.toMatchObject({ code: "ENOENT" });
  const error = await thread.call("exit").catch((error) => error);
  expect([error.message, error instanceof ThreadStartError]).toEqual([expect.stringContaining("ended before"), false]);
  expect(await thread.call("7")).toBe(7);
  await thread.stop();
});

test("a thread that has been idle is ended, and the next call starts another", async () => {
  const thread = new Thread(urlOf("failing"), null, 10);
  const stop = vi.spyOn(thread, "stop");
  const first = await thread.call("id");
  await until("the thread to be ended", () => stop.mock.calls.length > 0);
  expect(await thread.call("id")).not.toBe(first);
  await thread.stop();
});

test("a request is heavy by its size, by the filters that read it, or by being split", () => {
  const connection = (routes: number, filter: unknown, splitBatches = false) =>
    ({ routes: Array(routes).fill({ filter }), splitBatches }) as never;
  expect(isHeavy(connection(500, null), 64 * 1024)).toBe(false);
  expect(isHeavy(connection(0, null), 64 * 1024 + 1)).toBe(true);
  expect(isHeavy(connection(10, [{}]), 10_000)).toBe(false);
  expect(isHeavy(connection(10, [{ any: Array(40).fill({}) }]), 10_000)).toBe(true);
  expect(isHeavy(connection(1, null, true), 1000)).toBe(false);
  expect(isHeavy(connection(1, null, true), 10_000)).toBe(true);
});

describe("a hub with threads", () => {
  const t = useHub({}, { threadUrls });

  test("derives on its thread, which needs nothing of the main one", async () => {
    const team = await t.team();
    const loadMany = vi.spyOn(t.hub.eventCache, "loadMany");
    const { json } = await send(await team.connection(), { word: "needle" });
    await until("the search", async () => (await team.list("/events?q=needle"))[0]?.id === json.id);
    expect(loadMany).not.toHaveBeenCalled();
  });

  test("heavy: a request is verified, filtered, deduplicated and forwarded as a light one is", async () => {
    const team = await t.team();
    const filter = [{ path: "kind", op: "eq", value: "wanted" }];
    const { connection, sink } = await team.pipe({ route: { filter } });
    const examined = watchThreads();
    await send(connection, { kind: "other" });
    expect(examined()).toBe(0);
    await send(connection, { kind: "other", pad });
    const [body, id] = [JSON.stringify({ kind: "wanted", pad }), randomUUID()];
    const first = await send(connection, body, { id });
    expect((await send(connection, body, { id })).json).toEqual({ id: first.json.id, duplicate: true });
    await team.delivery(first.json.id, "succeeded");
    expect(sink.calls.map((call) => call.body.toString())).toEqual([body]);
    expect([examined(), (await team.list("/deliveries")).length]).toEqual([3, 1]);
  });

  test("heavy: large bodies are stored by a thread, and read back whole in slices", async () => {
    const team = await t.team();
    const { connection, sink } = await team.pipe({ destination: { ordered: true } });
    const call = vi.spyOn(Thread.prototype, "call");
    const writes = () => call.mock.calls.flatMap(([job]) => job?.name ?? []);
    await send(connection, { small: true });
    expect(writes()).toEqual([]);
    // Under one unsigned id, the second body is inserted again with a key of its own.
    const [bodies, id] = [[2 ** 19, 2 ** 19 + 1].map((size) => randomBytes(size)), randomUUID()];
    for (const body of bodies) expect((await send(connection, body, { id })).json.duplicate).toBe(false);
    expect(writes()).toEqual(["insert", "insert", "resolve", "insert"]);
    const [, ...arrived] = await sink.got(3);
    expect(arrived.map(({ body }, index) => body.equals(bodies[index]))).toEqual([true, true]);
  });

  test("heavy: a forged request is a rejection, and a held one is recovered whole", async () => {
    const team = await t.team();
    const examined = watchThreads();
    expect((await send(await team.connection(), { pad }, { secret: "wrong" })).status).toBe(401);
    expect(await team.list("/rejections")).toMatchObject([{ reason: "signature_invalid" }]);

    const waiting = await team.connection("github", {});
    const compressed = gzipSync(JSON.stringify({ pad }));
    const held = await send(waiting, compressed, { headers: { "content-encoding": "gzip" } });
    expect([held.json, examined(), await team.list("/events")]).toEqual([{ held: true }, 2, []]);
    await team.patch(`/connections/${waiting.id}`, { secret: SECRET });
    const event = await until("the event", async () => (await team.list("/events"))[0]);
    expect((await team.raw("GET", `/events/${event.id}/body`)).text).toBe(JSON.stringify({ pad }));
  });

  test("heavy: a batch is split into events with their own bodies", async () => {
    const team = await t.team();
    const { connection, sink } = await team.pipe({ provider: "stannp", connection: { splitBatches: true } });
    const examined = watchThreads();
    const body = JSON.stringify({ event: "mailpiece_status", mailpieces: [1, 2].map((id) => ({ id, pad })) });
    const headers = { "x-stannp-signature": hmac(SECRET, body) };
    expect([(await request(connection.url, { headers, body })).status, examined()]).toEqual([200, 1]);
    await sink.got(2);
    const items = sink.calls.flatMap((call) => JSON.parse(call.body.toString()).mailpieces);
    expect(items.sort((a, b) => a.id - b.id)).toEqual(JSON.parse(body).mailpieces);
  });

  test("heavy: a single-use token is refused with a second body", async () => {
    const { url } = await (await t.team()).connection("mailgun");
    const proof = { timestamp: String(Math.floor(Date.now() / 1000)), token: randomUUID() };
    const signature = hmac(SECRET, `${proof.timestamp}${proof.token}`);
    const post = (id: string) =>
      request(url, { body: JSON.stringify({ signature: { ...proof, signature }, "event-data": { id, pad } }) });
    expect([(await post("a")).status, (await post("b")).status]).toEqual([200, 401]);
  });
});

describe("a hub whose threads cannot start", () => {
  const lines: string[] = [];
  const log = createLog("error", { write: (line) => void lines.push(line) });
  const t = useHub(
    {},
    {
      started: false,
      overrides: { log },
      threadUrls: { ...threadUrls, examining: urlOf("absent"), writing: urlOf("absent") },
    },
  );

  test("heavy: it still verifies, and says why it is slower", async () => {
    const connection = await (await t.team()).connection();
    expect((await send(connection, { pad })).status).toBe(200);
    expect((await send(connection, { pad }, { secret: "wrong" })).status).toBe(401);
    expect(lines.join()).toContain("A thread could not start");
    expect(lines.join()).toContain("a large request is stored from the main thread");
  });
});
