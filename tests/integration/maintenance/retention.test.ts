import { expect, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { deriveStep } from "@/lib/derive/step";
import { purgeDeletedTeams } from "@/lib/maintenance/deleted";
import { pruneExpired } from "@/lib/maintenance/expired";
import { PRUNE_STEP } from "@/lib/maintenance/prune";
import { pruneEvents } from "@/lib/maintenance/retention";
import { request, SECRET, send, useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";
import { until } from "@/tests/support/until";

const t = useHub();

async function runAfter(days: number, job: typeof pruneEvents) {
  const hub = { ...t.hub, clock: () => new Date(Date.now() + days * DAY) };
  let steps = 1;
  while (await job(hub)) steps++;
  return steps;
}

const derived = async () => {
  while (await deriveStep(t.hub));
};
const storedBytes = async (team) => (await team.get("/overview")).storage.storedBytes;

/** The tables in which `text` appears anywhere. */
async function tablesWith(text: string) {
  const tables = await t.hub.sql`select tablename from pg_tables where schemaname = 'public' order by 1`;
  const found: string[] = [];
  for (const { tablename } of tables) {
    const rows = await t.hub.sql`select from ${t.hub.sql(tablename)} r where strpos(r::text, ${text}) > 0 limit 1`;
    if (rows.length > 0) found.push(tablename);
  }
  return found;
}

test("retention removes old events and their related rows in batches, but none with a queued delivery", async () => {
  const [team, longRetention] = [await t.team(), await t.team()];
  await t.hub.sql`update teams set retention_days = 90 where id = ${longRetention.id}`;
  await send(await longRetention.connection());
  const [paused, open] = [await team.pipe({ destination: { status: "paused" } }), await team.pipe()];
  for (const hundred of range(PRUNE_STEP / 100))
    await Promise.all(range(100).map((n) => send(paused.connection, { hundred, n })));
  await derived();
  const before = await storedBytes(team);
  const { id } = (await send(open.connection)).json;
  const delivery = await team.delivery(id, "succeeded");
  await derived();
  expect(await storedBytes(team)).toBeGreaterThan(before);

  await runAfter(29, pruneEvents);
  expect(await tablesWith(id)).toEqual(["deliveries", "event_terms", "events"]);
  expect(await tablesWith(delivery.id)).toContain("attempts");
  expect(await runAfter(31, pruneEvents)).toBe(2);
  expect([await tablesWith(id), await tablesWith(delivery.id)]).toEqual([[], []]);
  expect(await t.hub.sql`select from events where team_id = ${team.id}`).toHaveLength(PRUNE_STEP);
  expect(await storedBytes(team)).toBe(before);
  expect(await longRetention.list("/events")).toHaveLength(1);
});

test("a late dead letter, kept duplicate or recovery gives an old event one more retention period", async () => {
  const team = await t.team();
  const { connection } = await team.pipe();
  const [failed, delivered] = [(await send(connection, "failed")).json, (await send(connection, "delivered")).json];
  for (const { id } of [failed, delivered]) await team.delivery(id, "succeeded");
  const withIds = await team.connection("custom", { unsigned: true, options: { idPath: "id" } });
  for (const n of [1, 2]) await request(withIds.url, { body: JSON.stringify({ id: "one", n }) });
  const holding = await team.connection("github", {});
  await send(holding, "recovered");
  await team.patch(`/connections/${holding.id}`, { secret: SECRET });
  const bodies = async () =>
    (await t.hub.sql`select body from events where team_id = ${team.id} order by id`).map(({ body }) => String(body));
  await until("the held request to be recovered", async () => (await bodies()).length === 4);

  const late = t.hub.sql`now() + interval '20 days'`;
  await t.hub.sql`update deliveries set updated_at = ${late} where team_id = ${team.id}`;
  await t.hub.sql`update deliveries set status = 'failed' where event_id = ${failed.id}`;
  await t.hub.sql`update duplicates set received_at = ${late} where team_id = ${team.id}`;
  await t.hub.sql`update connection_secrets set created_at = ${late} where team_id = ${team.id}`;
  await runAfter(49, pruneEvents);
  expect(await bodies()).toEqual(["failed", '{"id":"one","n":1}', "recovered"]);
  await runAfter(51, pruneEvents);
  expect(await bodies()).toEqual([]);
});

test("retention removes old rejections, and never a held request", async () => {
  const team = await t.team();
  await send(await team.connection(), {}, { secret: "wrong" });
  expect((await send(await team.connection("github", {}))).json).toEqual({ held: true });
  const states = () => t.hub.sql`select state from rejections where team_id = ${team.id} order by 1`.values();
  await runAfter(29, pruneExpired);
  expect([...(await states())]).toEqual([["held"], ["refused"]]);
  await runAfter(31, pruneExpired);
  expect([...(await states())]).toEqual([["held"]]);
});

test("a team over its quota gets 429 until it frees storage, and other teams do not", async () => {
  const [team, other] = [await t.team(), await t.team()];
  const connection = await team.connection();
  await t.hub.sql`update teams set quota_bytes = 10000, when_full = 'refuse' where id = ${team.id}`;
  const { id } = (await send(connection, "x".repeat(20_000))).json;
  const again = () => send(connection, { n: 1 }, { id: "one" });
  const refused = await until("the quota to hold", () => again().then((res) => res.status === 429 && res));
  expect(refused.headers["retry-after"]).toBeDefined();
  expect((await send(await other.connection())).status).toBe(200);
  await team.delete(`/events/${id}`);
  await until("storage to be freed", async () => (await again()).status === 200);
});

test("a deleted team leaves no row behind", async () => {
  const team = await t.team();
  const [paused, open] = [await team.pipe({ destination: { status: "paused" } }), await team.pipe()];
  const { id } = (await send(paused.connection)).json;
  await team.delivery((await send(open.connection)).json.id, "succeeded");
  await send(open.connection, {}, { secret: "wrong" });
  await derived();
  await t.hub.sql`update teams set deleted_at = now() where id = ${team.id}`;
  await runAfter(1, purgeDeletedTeams);
  expect([await tablesWith(team.id), await tablesWith(id)]).toEqual([[], []]);
});

test("a held request that is older than the retention outlives a mistyped secret", async () => {
  const team = await t.team();
  const connection = await team.connection("github", {});
  await send(connection);
  await t.hub.sql`update rejections set received_at = now() - interval '40 days' where team_id = ${team.id}`;
  await team.patch(`/connections/${connection.id}`, { secret: "mistyped" });
  await until("it to be rejected", async () => (await team.list("/rejections")).length === 1);
  await runAfter(29, pruneExpired);
  expect(await team.list("/rejections")).toHaveLength(1);
  await runAfter(31, pruneExpired);
  expect(await team.list("/rejections")).toEqual([]);
});
