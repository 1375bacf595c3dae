import { expect, test } from "vitest";
import { runOnRaw } from "@/lib/db/run";
import { lockDerivedData } from "@/lib/derive/lock";
import { deriveStep } from "@/lib/derive/step";
import { request, SECRET, send, useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";
import { hmac } from "@/tests/support/vendors";

const t = useHub({}, { started: false });

const waiting = async (team) => (await t.hub.sql`select from payload_queue where team_id = ${team.id}`).length;

async function teamWithNeedle() {
  const team = await t.team();
  await send(await team.connection(), { word: "needle" });
  return team;
}

const finds = async (team) => (await team.list("/events?search=needle")).length === 1;

test("one step serves a quiet team and its charts, while another's campaign waits", async () => {
  const busy = await t.team();
  const { url } = await busy.connection("stannp");
  for (const n of range(5)) {
    const mailpieces = range(1000).map((piece) => ({ id: n * 1000 + piece + 1, status: "printed" }));
    const body = JSON.stringify({ event: "mailpiece_status", created: "2026-03-01 00:00:00", mailpieces });
    const headers = { "x-stannp-signature": hmac(SECRET, body) };
    expect((await request(url, { body, headers })).status).toBe(200);
  }
  const quiet = await teamWithNeedle();
  expect(await deriveStep(t.hub)).toBe(true);
  expect(await finds(quiet)).toBe(true);
  expect(await waiting(busy)).toBe(4);
  expect((await busy.get("/overview")).totals.received).toBe(5);
  while (await deriveStep(t.hub));
  expect(await t.hub.sql`select from shipments where team_id = ${busy.id}`).toHaveLength(5000);
});

test("a team whose derived data is locked holds up no other", async () => {
  const [locked, other] = [await teamWithNeedle(), await teamWithNeedle()];
  await t.hub.sql.begin(async (tx) => {
    await lockDerivedData(runOnRaw(tx), locked.id);
    await deriveStep(t.hub);
    expect([await finds(locked), await finds(other)]).toEqual([false, true]);
  });
  await deriveStep(t.hub);
  expect(await finds(locked)).toBe(true);
});

test("an event is found by its kept duplicate, until it is erased", async () => {
  const team = await t.team();
  const { url } = await team.connection("easypost");
  async function post(note: string) {
    const body = JSON.stringify({ id: "evt_1", description: "batch.created", note });
    const signature = `hmac-sha256-hex=${hmac(SECRET, body)}`;
    return (await request(url, { body, headers: { "x-hmac-signature": signature } })).json;
  }
  const { id } = await post("hay");
  expect(await post("a needle")).toEqual({ id, duplicate: true });
  while (await deriveStep(t.hub));
  expect(await team.list("/events?search=needle")).toMatchObject([{ id }]);
  await team.delete(`/events/${id}`);
  expect(await t.hub.sql`select from duplicate_terms`).toHaveLength(0);
  expect((await team.get("/storage")).storedBytes).toBe(0);
});
