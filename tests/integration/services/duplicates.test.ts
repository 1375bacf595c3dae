import { expect, test } from "vitest";
import { auditEntries } from "@/lib/db/schema";
import { changedFields } from "@/lib/services/duplicates/changed-fields";
import { request, SECRET, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";
import { hmac } from "@/tests/support/vendors";

const t = useHub();

/** A routed connection whose events are identified by the `id` in their signed body. */
async function pipe(route = {}) {
  const team = await t.team();
  const options = { idPath: "id", typeHeader: "x-topic" };
  const { connection, sink } = await team.pipe({ provider: "custom", connection: { options }, route });
  async function post(fields: object, topic = "order.created") {
    const body = JSON.stringify({ id: 7, ...fields });
    const headers = { "x-signature": hmac(SECRET, body), "x-topic": topic };
    return (await request(connection.url, { body, headers })).json;
  }
  return { team, connection, sink, post };
}

test("a duplicate is kept once if it differs, and says how", async () => {
  const { team, post } = await pipe();
  const { id } = await post({ total: 1 });
  await post({ total: 1 });
  await Promise.all([1, 2, 3].map(() => post({ total: 2, note: "needle" })));
  expect(await post({ total: 1 }, "order.paid")).toEqual({ id, duplicate: true });

  const kept = await team.list(`/events/${id}/duplicates`);
  expect(kept).toMatchObject([
    { type: "order.paid", differs: ["type"], changedFields: [] },
    {
      differs: ["body"],
      changedFields: [
        { path: "total", event: "1", duplicate: "2" },
        { path: "note", event: null, duplicate: '"needle"' },
      ],
    },
  ]);
  expect(await team.list("/events")).toMatchObject([{ id, duplicateCount: 5 }]);
  const body = await team.raw("GET", `/events/${id}/duplicates/${kept[1].id}/body`);
  expect(body.text).toBe('{"id":7,"total":2,"note":"needle"}');
  await until("the search to find it", async () => (await team.list("/events?search=needle")).length === 1);
});

test("releasing makes one routed event, however often it is asked for", async () => {
  const { team, sink, post } = await pipe({ eventTypes: ["order.paid"] });
  const { id } = await post({});
  await post({ paid: true }, "order.paid");
  const [kept] = await team.list(`/events/${id}/duplicates`);
  const responses = await Promise.all(
    [1, 2, 3].map(() => team.raw("POST", `/events/${id}/duplicates/${kept.id}/release`)),
  );
  expect(responses.map(({ status }) => status).sort()).toEqual([201, 404, 404]);

  const released = responses.find(({ status }) => status === 201).json;
  expect(released).toMatchObject({ type: "order.paid", receivedAt: kept.receivedAt, verification: expect.any(String) });
  await team.delivery(released.id, "succeeded");
  expect(sink.calls.map(({ body }) => String(body))).toEqual(['{"id":7,"paid":true}']);
  expect(await team.list(`/events/${id}/duplicates`)).toEqual([]);
  expect(await post({})).toEqual({ id, duplicate: true });
  const entries = await team.context.db.select({ action: auditEntries.action }, auditEntries);
  expect(entries.filter(({ action }) => action === "duplicate.released")).toHaveLength(1);
});

test("a kept duplicate outlives its connection, and is erased with its event", async () => {
  const { team, connection, post } = await pipe();
  const { id } = await post({ total: 1 });
  await post({ total: 2 });
  await team.delete(`/connections/${connection.id}`);
  const [kept] = await team.list(`/events/${id}/duplicates`);
  expect((await team.raw("POST", `/events/${id}/duplicates/${kept.id}/release`)).status).toBe(409);
  await team.delete(`/events/${id}`);
  expect(await t.hub.sql`select from duplicates where team_id = ${team.id}`).toHaveLength(0);
});

test("changed fields are found at any depth, and are limited", () => {
  expect(changedFields({ a: [{ b: 1 }], c: [] }, { a: [{ b: null }], c: {}, constructor: 1 })).toEqual([
    { path: "a.0.b", event: "1", duplicate: "null" },
    { path: "c", event: "[]", duplicate: "{}" },
    { path: "constructor", event: null, duplicate: "1" },
  ]);
  expect(changedFields([], Array(50).fill("x".repeat(999)))).toHaveLength(10);
});
