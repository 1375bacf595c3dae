import { expect, test } from "vitest";
import { request, SECRET, useHub } from "@/tests/support/hub";
import { hmac } from "@/tests/support/vendors";

const t = useHub();

const batchOf = (ids: number[], retries = 0) =>
  JSON.stringify({ event: "mailpiece_status", retries, mailpieces: ids.map((id) => ({ id, status: "printing" })) });

async function post({ url }, body: string) {
  const headers = { "x-stannp-signature": hmac(SECRET, body) };
  return (await request(url, { body, headers })).json;
}

async function stannp(fields: object = { splitBatches: true }) {
  const team = await t.team();
  const pipe = await team.pipe({ provider: "stannp", connection: fields });
  const wholeRequests = async () => (await t.hub.sql`select from batches where team_id = ${team.id}`).length;
  return { team, ...pipe, wholeRequests };
}

test("a batch is one event unless its connection splits it", async () => {
  const { team, connection } = await stannp({});
  const { id } = await post(connection, batchOf([1, 2]));
  expect(await team.list("/events")).toHaveLength(1);
  expect((await team.raw("GET", `/events/${id}/batch`)).status).toBe(404);
});

test("each item is forwarded once in its envelope, and a retry adds only what is new", async () => {
  const { team, connection, sink, wholeRequests } = await stannp();
  const copies = await Promise.all([1, 2, 3].map(() => post(connection, batchOf([1, 2]))));
  expect(copies.filter(({ duplicate }) => !duplicate)).toHaveLength(1);
  const grown = await post(connection, batchOf([1, 2, 3], 1));
  const events = await team.list("/events");
  for (const { id } of events) await team.delivery(id, "succeeded");
  expect(sink.calls.map(({ body }) => String(body)).sort()).toEqual([batchOf([1]), batchOf([2]), batchOf([3], 1)]);
  expect((await team.raw("GET", `/events/${grown.id}/batch`)).text).toBe(batchOf([1, 2, 3], 1));
  expect(await wholeRequests()).toBe(2);
});

test("erasing an item erases the whole request, which contains it, and leaves the other items", async () => {
  const { team, connection, wholeRequests } = await stannp();
  await team.delete(`/events/${(await post(connection, batchOf([1, 2]))).id}`);
  expect(await wholeRequests()).toBe(0);
  expect(await team.list("/events")).toHaveLength(1);
});

test("a held batch is split when it is recovered", async () => {
  const { team, connection } = await stannp({ splitBatches: true, secret: undefined });
  await post(connection, batchOf([1, 2, 3]));
  await team.patch(`/connections/${connection.id}`, { secret: SECRET });
  expect(await team.list("/events")).toMatchObject(Array(3).fill({ recovered: true, type: "mailpiece_status" }));
});

test("a provider without batches refuses the setting", async () => {
  const { json } = await (
    await t.team()
  ).raw("POST", "/connections", { name: "A", provider: "github", splitBatches: true });
  expect(json.error.message).toContain("GitHub sends no batches");
});

test("recovery that stops early, because splitting multiplies a request's size, goes on with the next", async () => {
  const { team, connection } = await stannp({ splitBatches: true, secret: undefined });
  await team.delete(`/routes/${(await team.list("/routes"))[0].id}`);
  const campaigns = Array.from({ length: 10 }, (_, id) => ({ id }));
  await post(connection, JSON.stringify({ event: "campaign_status", padding: "x".repeat(900_000), campaigns }));
  await post(connection, batchOf([1, 2]));
  await team.patch(`/connections/${connection.id}`, { secret: SECRET });
  expect(await team.list("/events")).toHaveLength(12);
});
