import { expect, test } from "vitest";
import { countReplay, REPLAY_STEP } from "@/lib/delivery/replay-events";
import { feedReplay } from "@/lib/delivery/replay-feed";
import { addEvents } from "@/tests/support/backlog";
import { send, useHub } from "@/tests/support/hub";

const t = useHub({}, { started: false });

const deliverAll = ({ id }) => t.hub.sql`
  with sent as (delete from delivery_queue where destination_id = ${id} returning delivery_id)
  update deliveries set status = 'succeeded' from sent where id = delivery_id returning event_id`;

/** Feeds a replay to its end, and returns the ids of the events that it queued. */
async function runReplay(replay): Promise<string[]> {
  const ids = [];
  while ((await feedReplay(t.hub, replay.id)) !== "done")
    ids.push(...(await deliverAll({ id: replay.destinationId })).map((row) => row.event_id));
  return ids.sort();
}

test.each([
  ["event types", { eventTypes: ["order*"] }],
  ["filter", { filter: [{ path: "wanted", op: "eq", value: true }] }],
])("onlyRouted follows a route's %s, and onlyMissed leaves out what arrived", async (_name, route) => {
  const team = await t.team();
  const { connection, destination } = await team.pipe({ route });
  const wanted = async () => (await send(connection, { wanted: true }, { type: "order.paid" })).json.id;
  await wanted();
  await deliverAll(destination);
  const missed = await wanted();
  await team.post(`/deliveries/${(await team.delivery(missed, "pending")).id}/cancel`);
  await send(connection, { wanted: false });
  const unrouted = await team.connection();
  await send(unrouted);

  const dryRun = (flags) => team.post("/replays", { destinationId: destination.id, dryRun: true, ...flags });
  expect(await dryRun({})).toMatchObject({
    total: 4,
    moreToCount: false,
    byConnection: [
      { connectionId: connection.id, connectionName: connection.name, count: 3 },
      { connectionId: unrouted.id, count: 1 },
    ],
  });
  expect(await dryRun({ onlyRouted: true })).toMatchObject({ total: 2, byConnection: [{ count: 2 }] });
  expect((await dryRun({ onlyMissed: true })).total).toBe(3);

  const flags = { onlyRouted: true, onlyMissed: true };
  const replay = await team.post("/replays", { destinationId: destination.id, ...flags });
  expect(await runReplay(replay)).toEqual([missed]);
  expect(await team.get(`/replays/${replay.id}`)).toMatchObject({ ...flags, total: 1, sent: 1, skipped: 0 });
});

test("a replay finds what was missed behind thousands of events that it leaves out", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe();
  await addEvents(t.hub.sql, team.id, (await team.connection()).id, 5100);
  const routed = await addEvents(t.hub.sql, team.id, connection.id, REPLAY_STEP + 3);
  const replay = await team.post("/replays", { destinationId: destination.id, onlyRouted: true });
  expect(replay.total).toBe(routed.length);
  expect(await runReplay(replay)).toEqual(routed);
});

test("a replay that could not be counted in time counts the rest while it runs", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe({
    route: { filter: [{ path: "a", op: "exists", value: false }] },
  });
  const ids = await addEvents(t.hub.sql, team.id, connection.id, 2 * REPLAY_STEP + 7);
  const replay = await team.post("/replays", { destinationId: destination.id, onlyRouted: true });
  const { total, cursor } = await countReplay(t.hub.db, { ...replay, teamId: team.id }, 0);
  await t.hub.sql`update replays set total = ${total}, count_cursor = ${cursor} where id = ${replay.id}`;
  expect(await team.get(`/replays/${replay.id}`)).toMatchObject({ total: REPLAY_STEP, moreToCount: true });
  expect(await runReplay(replay)).toEqual(ids);
  expect(await team.get(`/replays/${replay.id}`)).toMatchObject({ total: ids.length, moreToCount: false });
});
