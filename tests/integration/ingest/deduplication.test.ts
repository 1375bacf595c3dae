import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { request, SECRET, send, useHub } from "@/tests/support/hub";
import { hmac } from "@/tests/support/vendors";

const t = useHub();

async function custom(fields: object = {}) {
  const team = await t.team();
  const connection = await team.connection("custom", { secret: SECRET, ...fields });
  const post = async (body: string, { method = "POST", suffix = "", headers = {}, signed = body } = {}) =>
    (
      await request(connection.url + suffix, {
        method,
        body,
        headers: { "x-signature": hmac(SECRET, signed), ...headers },
      })
    ).json;
  return { team, connection, post };
}

const duplicatesAmong = (responses) => responses.map(({ duplicate }) => duplicate);

describe("a custom sender without ids", () => {
  test("matches only its latest event", async () => {
    const { post } = await custom();
    const responses = [];
    for (const body of ["open", "open", "shut", "open", "open", "shut"]) responses.push(await post(body));
    expect(duplicatesAmong(responses)).toEqual([false, true, false, false, true, false]);
    expect(responses[4].id).toBe(responses[3].id);
  });

  test.each([
    ["method", { method: "DELETE" }],
    ["path", { suffix: "/orders" }],
    ["query", { suffix: "?page=2" }],
    ["type", { headers: { "x-topic": "order.paid" } }],
  ])("makes another event from the same body with another %s", async (_part, other) => {
    const { post } = await custom({ options: { typeHeader: "x-topic" } });
    const responses = [await post("7"), await post("7", other), await post("7", other), await post("7")];
    expect(duplicatesAmong(responses)).toEqual([false, false, true, false]);
  });

  test("makes one event from copies that arrive at once, and ignores a test event in between", async () => {
    const { team, connection, post } = await custom();
    const responses = await Promise.all(Array.from({ length: 20 }, () => post("same")));
    await team.post(`/connections/${connection.id}/test`);
    responses.push(await post("same"));
    expect(new Set(responses.map(({ id }) => id)).size).toBe(1);
  });

  test("is deduplicated in the same way when its requests were held", async () => {
    const { team, connection, post } = await custom({ secret: undefined });
    for (const body of ["open", "shut", "open", "open", "shut", "shut", "open"]) await post(body);
    await team.patch(`/connections/${connection.id}`, { secret: SECRET });
    const rows = await t.hub.sql`select body, duplicate_count from events where team_id = ${team.id} order by id`;
    expect(rows.map((row) => `${row.body} ${row.duplicate_count}`).join()).toBe("open 0,shut 0,open 1,shut 1,open 0");
  });
});

test("an id in an unsigned header matches only with the same body", async () => {
  const connection = await (await t.team()).connection();
  const responses = [];
  for (const n of [1, 2, 1, 2, 3]) responses.push((await send(connection, { n }, { id: "one" })).json);
  expect(duplicatesAmong(responses)).toEqual([false, false, true, true, false]);
  expect([responses[2].id, responses[3].id]).toEqual([responses[0].id, responses[1].id]);
});

test.each([
  ["{body}", [false, false]],
  ["{header:X-Id}{body}", [false, true]],
])("a custom id header decides alone only if it is signed: %s", async (signedText, expected) => {
  const { post } = await custom({ options: { idHeader: "X-Id", signedText } });
  const withId = (body) =>
    post(body, { headers: { "x-id": "1" }, signed: signedText === "{body}" ? body : `1${body}` });
  expect(duplicatesAmong([await withId("a"), await withId("b")])).toEqual(expected);
});

test("a connection can turn deduplication off", async () => {
  const { post } = await custom({ deduplicate: false, options: { idPath: "id" } });
  expect(duplicatesAmong([await post('{"id":1}'), await post('{"id":1}')])).toEqual([false, false]);
});

describe("an event that the first release stored still matches its duplicate", () => {
  /** Stores an event as that release did: with its key, and without the columns that were added later. */
  async function storeAsReleased(team, connection, { type, body, key }) {
    const repeatKey = createHash("sha256").update(`${connection.id} verified `).update(key).digest("hex").slice(0, 32);
    const id = `evt_0${repeatKey.slice(0, 25).replace(/^./, "0")}`;
    await t.hub.sql`
      insert into events (id, team_id, connection_id, provider, kind, type, received_at, path, headers, hidden_headers,
        verification, recovered, repeat_key, size, stored_bytes, body)
      values (${id}, ${team.id}, ${connection.id}, ${connection.provider}, 'webhook', ${type}, now(), '', '{}', '[]',
        'HMAC', false, ${repeatKey}, ${body.length}, 2000, ${Buffer.from(body)})`;
    return id;
  }

  test("by an unsigned header", async () => {
    const team = await t.team();
    const connection = await team.connection();
    const key = Buffer.from('=["delivery-1"]', "utf16le");
    const id = await storeAsReleased(team, connection, { type: "push", body: "{}", key });
    expect((await send(connection, { other: 1 }, { id: "delivery-1" })).json.duplicate).toBe(false);
    expect((await send(connection, "{}", { id: "delivery-1" })).json).toEqual({ id, duplicate: true });
  });

  test("by its bytes", async () => {
    const { team, connection, post } = await custom();
    const id = await storeAsReleased(team, connection, { type: "unknown", body: "open", key: Buffer.from("open") });
    expect(await post("open")).toEqual({ id, duplicate: true });
  });
});
