import { expect, test } from "vitest";
import { historyBuilder } from "@/tests/support/history";
import { request, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";

const t = useHub();

const countsOf = (found) => Object.fromEntries(Object.entries(found).map(([kind, { data }]) => [kind, data.length]));

test("one search finds every kind of thing, and only the team's own", async () => {
  const team = await t.team();
  const history = historyBuilder(team);
  const source = await history.connection("Shop 2003");
  const target = await history.receiving({ connectionId: source.id, name: "2003 Warehouse" }, 503);
  const post = (id: string, description: string, result: object) =>
    source.postBytes(JSON.stringify({ id, description, result }));
  const eventId = await post("a", "tracker.updated", { tracking_code: "EZ-2003", status: "in_transit" });
  const original = await post("b", "batch.created", { order_number: "ORD-2002" });
  await post("b", "batch.created", { order_number: "ORD-2003" });
  const wrong = await team.connection("easypost", { name: "Wrong", secret: "mistyped" });
  const waiting = await team.post("/connections", { name: "Waiting", provider: "easypost" });
  const headers = { "content-type": "application/json", "x-hmac-signature": `hmac-sha256-hex=${"0".repeat(64)}` };
  for (const { url } of [wrong, waiting]) await request(url, { headers, body: '{"note":"About order #2003"}' });
  await history.attempted(eventId, target.id);

  const found = await until("one of each kind", async () => {
    const found = await team.get("/search?search=2003");
    return Object.values(countsOf(found)).every((count) => count === 1) && found;
  });
  const match = { path: "note", value: "About order #2003" };
  const delivery = { destinationName: "2003 Warehouse", status: "failed", lastAttempt: { statusCode: 503 } };
  expect(found).toMatchObject({
    events: { data: [{ id: eventId, connectionName: "Shop 2003", trackingNumber: "EZ-2003", deliveries: [delivery] }] },
    duplicates: { data: [{ eventId: original, orderReference: "ORD-2003" }] },
    rejections: { data: [{ connectionId: wrong.id, reason: "signature_invalid", match }] },
    held: { data: [{ connectionId: waiting.id, match }] },
    shipments: { data: [{ reference: "EZ-2003" }] },
    connections: { data: [{ id: source.id, providerName: "EasyPost" }] },
    destinations: { data: [{ id: target.id, typeName: "HTTP" }] },
  });

  const other = await t.team();
  const ids = Object.values(found).map(({ data }) => data[0].id);
  for (const [kind, { data }] of Object.entries(found)) {
    expect((await team.get(`/search?search=${data[0].id}`))[kind].data, kind).toHaveLength(1);
  }
  for (const text of ["2003", ...ids]) {
    expect(new Set(Object.values(countsOf(await other.get(`/search?search=${text}`)))), text).toEqual(new Set([0]));
  }
});

test("a name is found by its words in any order, literally, and not once it is deleted", async () => {
  const team = await t.team();
  const history = historyBuilder(team);
  const [north] = [await history.connection("North shop"), await history.connection("South shop (100%)")];
  const names = async (query: string) => {
    const { data, more } = (await team.get(`/search?${query}`)).connections;
    return [data.map(({ name }) => name), more];
  };
  expect(await names("search=SHO+nor")).toEqual([["North shop"], false]);
  expect(await names("search=%25")).toEqual([["South shop (100%)"], false]);
  expect(await names("search=shop&limit=1")).toEqual([["North shop"], true]);
  expect(await names(`search=${"a+".repeat(499)}`)).toEqual([[], false]);
  await team.delete(`/connections/${north.id}`);
  expect(await names("search=north")).toEqual([[], false]);
  await expect(team.get("/search?search=+")).rejects.toThrow("search must not be empty");
});
