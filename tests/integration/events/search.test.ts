import { describe, expect, test } from "vitest";
import { reindexOldEvents } from "@/lib/derive/search-index";
import { derived } from "@/tests/support/derived";
import { send, useHub } from "@/tests/support/hub";

const t = useHub();

const idsOf = async (team, route: string, filter: Record<string, string>) =>
  (await team.list(`${route}?${new URLSearchParams(filter)}`)).map(({ id }) => id);

async function teamWith(...bodies: (object | string)[]) {
  const team = await t.team();
  const connection = await team.connection();
  const ids: string[] = [];
  for (const body of bodies) ids.push((await send(connection, body)).json.id);
  await derived(t.hub);
  const found = async (filter) => (await idsOf(team, "/events", filter)).map((id) => ids.indexOf(id)).sort();
  return { team, connection, ids, found };
}

describe("search", () => {
  test("finds runs that are next to each other in one value, and leaves q as it was", async () => {
    const { found, ids } = await teamWith(
      { ref: "ORD-2003", note: "Order #7781 for Acme Ltd", price: 12.5, street: "Große Straße 5" },
      { ref: "ORD-2004", note: "Ltd edition, by Acme", a: "for acme", b: "acme limited", c: "order 7781x" },
      "Dear Acme, Ltd is in your name",
      { text: `${"lorem ipsum ".repeat(500)}the very last words`, mark: "#" },
    );
    const expected = {
      "2003": [0],
      "ord 2003": [0],
      ORD: [0, 1],
      "200": [],
      "2003 ord": [],
      "Order #7781": [0],
      "acme ltd": [0, 2],
      "for acme limited": [],
      "2003 order": [],
      "order acme": [],
      "12.50": [0],
      "GROSSE strasse": [0],
      "very last words": [3],
      "#": [3],
      "%": [],
      ref: [],
      [ids[1]]: [1],
    };
    for (const [search, events] of Object.entries(expected)) expect(await found({ search }), search).toEqual(events);
    expect([await found({ q: "2003" }), await found({ q: "ord-2003" })]).toEqual([[], [0]]);
    expect(await idsOf(await t.team(), "/events", { search: "2003" })).toEqual([]);
  });

  test("covers the values of the query", async () => {
    const { team, connection } = await teamWith();
    const { id } = (await send(connection, {}, { suffix: "?order=ORD-55&token=hush" })).json;
    await derived(t.hub);
    expect(await idsOf(team, "/events", { search: "55" })).toEqual([id]);
    expect(await idsOf(team, "/events", { search: "hush" })).toEqual([]);
  });

  test("finds rejections and held requests, and forgets them when they go", async () => {
    const team = await t.team();
    const [signed, waiting] = [await team.connection(), await team.connection("github", {})];
    for (const ref of ["ORD-3001", "ORD-3002"]) await send(signed, { ref }, { secret: "wrong" });
    for (const ref of ["ORD-3001", "ORD-3003"]) await send(waiting, { ref });
    await derived(t.hub);
    const rejected = await idsOf(team, "/rejections", { search: "3001" });
    expect(rejected).toHaveLength(1);
    expect((await team.get(`/rejections/${rejected[0]}`)).body).toContain("ORD-3001");
    expect(await idsOf(team, `/connections/${waiting.id}/held`, { search: "ord 3003" })).toHaveLength(1);
    expect(await idsOf(await t.team(), "/rejections", { search: "3001" })).toEqual([]);
    await team.delete(`/rejections/${rejected[0]}`);
    expect(await t.hub.sql`select from rejection_terms where id = ${rejected[0]}`).toHaveLength(0);
  });

  test("selects the events of a replay", async () => {
    const { team } = await teamWith({ ref: "ORD-1" }, { ref: "ORD-2" });
    const { id } = await team.destination("http://127.0.0.1:9/", { status: "paused" });
    expect(await team.post("/replays", { destinationId: id, search: "2", dryRun: true })).toMatchObject({ total: 1 });
  });

  test("covers events from before it existed, once the background job has reached them", async () => {
    const { ids, found } = await teamWith({ ref: "ORD-9001" });
    await t.hub.sql`
      update event_terms set phrases = null, terms = array(select term from unnest(terms) term where term > 0)
      where event_id = ${ids[0]}`;
    expect([await found({ search: "9001" }), await found({ search: "ORD-9001" })]).toEqual([[], [0]]);
    await t.hub.sql`insert into backfills values ('search', 'evt_~')`;
    while (await reindexOldEvents(t.hub));
    expect(await found({ search: "9001" })).toEqual([0]);
    expect(await t.hub.sql`select from backfills`).toHaveLength(0);
  });
});

describe("the filters of events", () => {
  test("take a pattern for the type", async () => {
    const { team, connection } = await teamWith();
    const ids: string[] = [];
    for (const type of ["orders/paid", "order_s", "orders/new", "refunds/new"])
      ids.push((await send(connection, { type }, { type })).json.id);
    const found = (filter) => idsOf(team, "/events", filter);
    expect(await found({ type: "orders*" })).toEqual([ids[2], ids[0]]);
    expect(await found({ type: "orders*", limit: "1", cursor: ids[2] })).toEqual([ids[0]]);
    expect(await found({ type: "*/new" })).toEqual([ids[3], ids[2]]);
    expect(await found({ type: "order_*", connectionId: connection.id })).toEqual([ids[1]]);
  });

  test("tell routed events from the others, and find them by their responses", async () => {
    const { team, ids } = await teamWith({});
    const routed = {};
    for (const status of [200, 404, 503, 0]) {
      const respond = (_, response) => status || void response.destroy();
      const { connection } = await team.pipe({ respond, destination: { retrySchedule: [] } });
      routed[status] = (await send(connection)).json.id;
      await team.delivery(routed[status], status === 200 ? "succeeded" : "failed");
    }
    const found = (filter) => idsOf(team, "/events", filter);
    expect(await found({ routed: "false" })).toEqual(ids);
    expect(await found({ routed: "true" })).toHaveLength(4);
    for (const [responseStatus, status] of Object.entries({ 200: 200, "2xx": 200, 404: 404, "5xx": 503, none: 0 }))
      expect(await found({ responseStatus }), responseStatus).toEqual([routed[status]]);
    expect(await found({ responseStatus: "503", status: "succeeded" })).toEqual([]);
    expect((await team.raw("GET", "/events?responseStatus=bad")).json.error.message).toContain("such as 503");
  });
});
