import { describe, expect, test } from "vitest";
import { attempt } from "@/lib/delivery/attempt";
import { claim } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import { recordOutcomes } from "@/lib/delivery/record-outcomes";
import { feedReplay } from "@/lib/delivery/replay-feed";
import { createEmbeddedEngine } from "@/lib/engines/embedded";
import { send, useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";

const t = useHub({}, { started: false });

const claimJobs = async ({ id }) =>
  (await claim(t.hub, { destinations: [{ id, maxJobs: 100, bytes: 0 }], bytes: 0 })).flatMap(({ jobs }) => jobs);
const finish = async (jobs) => recordOutcomes(t.hub.sql, await Promise.all(jobs.map((job) => attempt(t.hub, job))));

/** A pipe whose route is ordered by `key`. An event is named by its key and a number, as in "A1". */
async function keyedPipe({ route = {}, ...more } = {}) {
  const team = await t.team();
  const pipe = await team.pipe({ ...more, route: { orderKey: "key", ...route } });
  const ids = {};
  const namesOf = (jobs) => jobs.map((job) => Object.keys(ids).find((name) => ids[name] === job.eventId));
  return {
    ...pipe,
    team,
    ids,
    namesOf,
    async receive(...names) {
      for (const name of names) ids[name] = (await send(pipe.connection, { key: name.slice(0, -1), name })).json.id;
    },
    /** Attempts all that may go now, and returns the names. */
    async round() {
      const jobs = await claimJobs(pipe.destination);
      await finish(jobs);
      return namesOf(jobs);
    },
  };
}

describe("orderKey", () => {
  test("sends one of each key at a time, and those without a key at once", async () => {
    const { receive, round, team, ids } = await keyedPipe();
    await receive("A1", "A2", "B1", "1", "2", "A3", "B2");
    expect((await team.delivery(ids.A3, "pending")).waiting).toEqual({ reason: "order", behindEventId: ids.A1 });
    expect([await round(), await round(), await round()]).toEqual([["A1", "B1", "1", "2"], ["A2", "B2"], ["A3"]]);
  });

  test("passes the turn on when the first is cancelled, erased or dead, and not while it waits for a retry", async () => {
    const { receive, round, team, ids, destination } = await keyedPipe({
      respond: () => 500,
      destination: { retrySchedule: [3600] },
    });
    await receive("A1", "A2", "A3", "A4", "A5");
    const cancel = async (name, status) =>
      team.post(`/deliveries/${(await team.delivery(ids[name], status)).id}/cancel`);
    await cancel("A2", "pending");
    expect([await round(), await round()]).toEqual([["A1"], []]);
    expect((await dueDestinations(t.hub, Infinity, [destination.id]))[0].waitMs).toBeGreaterThan(3_000_000);
    await cancel("A1", "retrying");
    expect(await round()).toEqual(["A3"]);
    await team.delete(`/events/${ids.A3}`);
    expect(await round()).toEqual(["A4"]);
    await team.post(`/destinations/${destination.id}/retry`);
    expect([await round(), await round()]).toEqual([["A4"], ["A5"]]);
  });

  test("lets a resend go out of turn, and puts it back in its place when it fails", async () => {
    const { receive, round, team, ids } = await keyedPipe({
      respond: () => 500,
      destination: { retrySchedule: [3600] },
    });
    await receive("A1", "A2");
    await round();
    await team.post(`/deliveries/${(await team.delivery(ids.A2, "pending")).id}/resend`);
    expect([await round(), await round()]).toEqual([["A2"], []]);
    expect((await team.delivery(ids.A2, "pending")).waiting).toEqual({ reason: "order", behindEventId: ids.A1 });
  });

  test("holds for an event that arrives while the one before it is locked", async () => {
    const { receive, round, destination, namesOf } = await keyedPipe();
    await receive("A1");
    await t.hub.sql.begin(async (tx) => {
      await tx`select from delivery_queue where destination_id = ${destination.id} for update`;
      await receive("A2", "A3");
    });
    const first = await claimJobs(destination);
    expect([namesOf(first), await round()]).toEqual([["A1"], []]);
    await finish(first);
    expect([await round(), await round()]).toEqual([["A2"], ["A3"]]);
  });

  test("holds in a replay", async () => {
    const { receive, round, team, destination } = await keyedPipe();
    await receive("A1", "A2", "B1");
    while ((await round()).length > 0);
    await feedReplay(t.hub, (await team.post("/replays", { destinationId: destination.id })).id);
    expect([await round(), await round()]).toEqual([["A1", "B1"], ["A2"]]);
  });
});

describe("delaySeconds", () => {
  test("holds a delivery back from claims, probes, retries and replays, and keeps its time behind another", async () => {
    const { receive, round, team, ids, destination } = await keyedPipe({ route: { delaySeconds: 600 } });
    await receive("A1", "A2");
    const first = await team.delivery(ids.A1, "pending");
    expect(first.waiting.reason).toBe("delay");
    expect(Date.parse(first.nextAttemptAt) - Date.parse(first.createdAt)).toBe(600_000);

    await team.post(`/destinations/${destination.id}/retry`);
    await feedReplay(t.hub, (await team.post("/replays", { destinationId: destination.id })).id);
    expect(await round()).toEqual([]);
    await team.post(`/deliveries/${first.id}/cancel`);
    await t.hub.sql`update destinations set status = 'suspended', probe_at = now() where id = ${destination.id}`;
    expect(await round()).toEqual([]);
    expect((await dueDestinations(t.hub, Infinity, [destination.id]))[0].waitMs).toBeGreaterThan(500_000);
  });

  test.each([{ delaySeconds: -1 }, { delaySeconds: 604_801 }, { delaySeconds: "5" }, { orderKey: "" }])(
    "%j is refused",
    async (fields) => {
      const { team, route } = await keyedPipe();
      const { status, json } = await team.raw("PATCH", `/routes/${route.id}`, fields);
      expect([status, json.error.field]).toEqual([400, Object.keys(fields)[0]]);
    },
  );
});

test("two engines keep each key's order while its events are still arriving", async () => {
  const open = new Set();
  const overlaps = [];
  const { connection, sink } = await keyedPipe({
    async respond({ body }) {
      const { key } = JSON.parse(body);
      if (open.has(key)) overlaps.push(key);
      open.add(key);
      await new Promise((resolve) => setTimeout(resolve, 2));
      open.delete(key);
      return 200;
    },
  });
  const engines = [createEmbeddedEngine(t.hub), createEmbeddedEngine(t.hub)];
  for (const engine of engines) engine.start();
  const keys = ["A", "B", "C", "D", "E", "F"];
  try {
    await Promise.all(
      keys.map(async (key) => {
        for (const n of range(20)) await send(connection, { key, n });
      }),
    );
    await sink.got(20 * keys.length);
  } finally {
    await Promise.all(engines.map((engine) => engine.stop()));
  }
  const bodies = sink.calls.map(({ body }) => JSON.parse(body));
  for (const key of keys) expect(bodies.filter((body) => body.key === key).map(({ n }) => n)).toEqual(range(20));
  expect(overlaps).toEqual([]);
});
