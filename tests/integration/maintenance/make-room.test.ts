import { expect, test } from "vitest";
import { checkAlerts } from "@/lib/maintenance/alerts";
import { makeRoom } from "@/lib/maintenance/make-room";
import { PRUNE_STEP } from "@/lib/maintenance/prune";
import { setTeamQuota } from "@/lib/services/teams/operator";
import { derived } from "@/tests/support/derived";
import { send, useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";
import { until } from "@/tests/support/until";

const t = useHub();

const BODY = "x".repeat(100_000);
const stored = async (team) => (await team.get("/storage")).storedBytes;
const eventIds = async (team) => (await team.list("/events")).map(({ id }) => id).reverse();

/** Sets the quota to `bytes` less than the team stores, and lets maintenance finish. */
async function overBy(team, bytes: number) {
  await setTeamQuota(t.hub, team.id, (await stored(team)) - bytes);
  while (await makeRoom(t.hub));
  t.hub.ingest.connections.invalidate(team.id);
}

async function openAlerts(team) {
  await checkAlerts(t.hub);
  return team.list("/alerts?status=open");
}

test("every kind of row counts at once, and nothing is left when all are gone", async () => {
  const team = await t.team();
  const respond = (_, response) => void response.writeHead(500).end("y".repeat(8000));
  const { connection, destination } = await team.pipe({
    respond,
    destination: { status: "paused", retrySchedule: [] },
  });
  async function growth(work) {
    const before = await stored(team);
    await work();
    return (await stored(team)) - before;
  }
  const alone = await growth(async () => send(await team.connection(), BODY));
  expect(alone).toBeGreaterThan(BODY.length);
  expect(await growth(() => send(connection, BODY))).toBeGreaterThan(alone + 400);
  const ids = await eventIds(team);
  const attempt = async () => {
    await team.patch(`/destinations/${destination.id}`, { status: "active" });
    await team.delivery(ids[1], "failed");
  };
  expect(await growth(attempt)).toBeGreaterThan(8000);
  expect(await growth(() => send(connection, BODY, { secret: "wrong" }))).toBeGreaterThan(BODY.length);
  const waiting = await team.connection("github", {});
  expect(await growth(() => send(waiting, BODY))).toBeGreaterThan(BODY.length);
  await team.patch(`/connections/${waiting.id}`, { secret: "mistyped" });
  await until("the held request to be rejected", async () => (await team.list("/rejections")).length === 2);
  expect((await team.get("/storage")).rejectedBytes).toBeLessThan(2 * BODY.length);

  await makeRoom(t.hub);
  for (const id of ids) await team.delete(`/events/${id}`);
  for (const { id } of await team.list("/rejections")) await team.delete(`/rejections/${id}`);
  expect(await team.get("/storage")).toMatchObject({ storedBytes: 0, rejectedBytes: 0, whenFull: "prune" });
});

test("rejections give way, junk first, and never get an event pruned or refused", async () => {
  const team = await t.team();
  await team.patch("/storage", { whenFull: "refuse" });
  const connection = await team.connection();
  await send(connection, BODY, { secret: "mistyped" });
  for (let n = 0; n < 2; n++) await fetch(connection.url, { method: "POST", body: BODY });
  await overBy(team, 150_000);
  expect(await team.list("/rejections")).toMatchObject([{ reason: "signature_invalid" }]);
  await setTeamQuota(t.hub, team.id, 50_000);
  t.hub.ingest.connections.invalidate(team.id);
  expect((await send(connection)).status).toBe(200);
});

test("a full team gives up delivered events, then dead letters, then what waits for a disabled destination", async () => {
  const team = await t.team();
  const pipes = {
    paused: await team.pipe({ destination: { status: "paused" } }),
    disabled: await team.pipe({ respond: () => 410 }),
    failing: await team.pipe({ respond: () => 500, destination: { retrySchedule: [] } }),
    working: await team.pipe(),
  };
  const ids: string[] = [];
  for (const { connection } of [...Object.values(pipes), pipes.working])
    ids.push((await send(connection, BODY)).json.id);
  await team.delivery(ids[1], "pending", 1);
  await team.delivery(ids[2], "failed");
  for (const id of ids.slice(3)) await team.delivery(id, "succeeded");
  const kinds = async () => (await openAlerts(team)).map(({ kind }) => kind);

  await overBy(team, -50_000);
  expect(await kinds()).toContain("undelivered_at_risk");
  await overBy(team, 1);
  expect(await eventIds(team)).toEqual([ids[0], ids[1], ids[2], ids[4]]);
  await overBy(team, 1);
  expect(await eventIds(team)).toEqual(ids.slice(0, 3));
  expect(await kinds()).not.toContain("undelivered_pruned");
  await overBy(team, 1);
  expect(await eventIds(team)).toEqual(ids.slice(0, 2));
  await overBy(team, 1);
  expect(await eventIds(team)).toEqual([ids[0]]);
  expect(await team.get("/storage")).toMatchObject({ refusing: false, pruned: { finished: 2, failed: 1, waiting: 1 } });
  expect(await kinds()).toContain("undelivered_pruned");

  // What waits for a paused destination is never given up.
  await overBy(team, 1);
  expect(await eventIds(team)).toEqual([ids[0]]);
  expect((await send(pipes.working.connection)).status).toBe(429);
  expect(await kinds()).toContain("storage_full");
  await team.patch(`/destinations/${pipes.paused.destination.id}`, { status: "active" });
  await until("room", async () => (await send(pipes.working.connection)).status === 200);
});

test("pruning reaches a delivered event behind a backlog of more than one step", async () => {
  const team = await t.team();
  const [paused, failing] = [
    await team.pipe({ destination: { status: "paused" } }),
    await team.pipe({ respond: () => 500, destination: { retrySchedule: [] } }),
  ];
  const deadLetter = (await send(failing.connection, BODY)).json.id;
  for (const hundred of range(PRUNE_STEP / 100))
    await Promise.all(range(100).map((n) => send(paused.connection, { hundred, n })));
  await send(await team.connection(), BODY);
  await team.delivery(deadLetter, "failed");
  await overBy(team, 1);
  expect((await team.get("/storage")).pruned).toMatchObject({ finished: 1, failed: 0, waiting: 0 });
});

test("a team that refuses keeps its events, and its connections show and count the refusals", async () => {
  const team = await t.team();
  expect((await team.raw("PATCH", "/storage", { whenFull: "drop" })).json.error.message).toContain("prune or refuse");
  await team.patch("/storage", { whenFull: "refuse" });
  const { connection } = await team.pipe();
  await team.delivery((await send(connection, BODY)).json.id, "succeeded");
  await overBy(team, 1);
  for (let n = 0; n < 3; n++) expect((await send(connection)).status).toBe(429);
  await until("the refusals to be counted", async () => (await team.get("/overview")).totals.refused === 3);
  const health = async () => (await team.get("/overview")).connections.data[0];
  expect(await health()).toMatchObject({ health: "refusing", lastDay: { refused: 3 } });
  expect(await eventIds(team)).toHaveLength(1);
  await setTeamQuota(t.hub, team.id, null);
  expect(await health()).toMatchObject({ health: "healthy" });
});

test("a connection that refuses a body for its size is a problem, and starts an alert", async () => {
  const team = await t.team();
  const { connection } = await team.pipe();
  await send(connection);
  expect((await send(connection, Buffer.alloc(10 * 2 ** 20 + 1))).status).toBe(413);
  await until("the refusal to be counted", async () => (await team.get("/overview")).totals.refused === 1);
  await derived(t.hub);
  expect(await team.get("/overview")).toMatchObject({
    connections: { data: [{ health: "refusing" }] },
    attention: { data: [{ kind: "requests_refused", detail: expect.stringContaining("10 MiB") }] },
  });
  expect(await openAlerts(team)).toMatchObject([{ kind: "connection_refusing", subject: { id: connection.id } }]);
});
