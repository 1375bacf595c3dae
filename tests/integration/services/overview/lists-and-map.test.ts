import { beforeAll, expect, test } from "vitest";
import { listDestinationHealth } from "@/lib/services/overview/lists";
import { derived } from "@/tests/support/derived";
import { send, useHub } from "@/tests/support/hub";

const t = useHub();
let team, shop, parcels;

beforeAll(async () => {
  team = await t.team();
  shop = await team.pipe({ connection: { name: "Shop" }, destination: { name: "Warehouse" } });
  parcels = await team.pipe({
    connection: { name: "Parcels" },
    destination: { name: "Billing", retrySchedule: [] },
    route: { transform: "function transform(event) { return event.body.a.b; }" },
  });
  const spare = await team.connection("stripe", { name: "Spare" });
  const payments = await team.connection("github", { name: "Payments", secret: "its own" });
  await team.post("/routes", { connectionId: payments.id, destinationId: shop.destination.id });
  for (let sent = 0; sent < 3; sent++) await team.delivery((await send(shop.connection)).json.id, "succeeded");
  await team.delivery((await send(payments, {}, { secret: "its own" })).json.id, "succeeded");
  await team.delivery((await send(parcels.connection)).json.id, "failed");
  await derived(t.hub);
  expect(spare.status).toBe("awaiting_secret");
});

const names = async (route) => (await team.list(route)).map(({ name }) => name);

test.each([
  ["connections", ["Spare", "Parcels", "Payments", "Shop"]],
  ["connections?sort=name", ["Parcels", "Payments", "Shop", "Spare"]],
  ["connections?sort=traffic", ["Shop", "Parcels", "Payments", "Spare"]],
  ["connections?sort=latest", ["Parcels", "Payments", "Shop", "Spare"]],
  ["connections?search=HUB pa", ["Parcels", "Payments"]],
  ["connections?health=awaiting_secret", ["Spare"]],
  ["connections?page=2", []],
  ["destinations", ["Billing", "Warehouse"]],
  ["destinations?sort=traffic", ["Warehouse", "Billing"]],
  ["destinations?search=house", ["Warehouse"]],
  ["destinations?health=failing", ["Billing"]],
])("the list %s", async (query, expected) => {
  expect(await names(`/overview/${query}`)).toEqual(expected);
});

test("the overview, the list, the map and the destination itself give one health", async () => {
  const { id } = parcels.destination;
  const healths = [
    (await team.get("/overview")).destinations.data.find((row) => row.id === id),
    (await team.list(`/overview/destinations?search=${id}`))[0],
    (await team.list(`/overview/map?search=${id}`))[0].destination,
    await team.get(`/overview/destinations/${id}`),
  ].map(({ health }) => health);
  expect(healths).toEqual(Array(4).fill("failing"));
});

test("a connection and a destination each have their own traffic", async () => {
  const { totals, series } = await team.get(`/overview/connections/${shop.connection.id}?range=7d`);
  expect([totals.received, totals.delivered, series.length]).toEqual([3, 0, 28]);
  const warehouse = await team.get(`/overview/destinations/${shop.destination.id}`);
  expect(warehouse).toMatchObject({ totals: { delivered: 4, failedAttempts: 0 }, problems: [] });
  expect((await team.raw("GET", `/overview/connections/${shop.destination.id}`)).status).toBe(404);
});

test("the map counts each route apart, puts trouble first and keeps what has no route", async () => {
  const paths = await team.list("/overview/map");
  expect(
    paths.map(({ connection, route, destination }) => [
      connection.name,
      destination?.name,
      route?.lastDay.delivered,
      route?.transformFailing,
    ]),
  ).toEqual([
    ["Parcels", "Billing", 0, true],
    ["Shop", "Warehouse", 3, false],
    ["Payments", "Warehouse", 1, false],
    ["Spare", undefined, undefined, undefined],
  ]);
  expect(await (await t.team()).list("/overview/map")).toEqual([]);
});

test("a viewer can neither see a destination's path nor find it by searching", async () => {
  const other = await t.team();
  await other.destination("http://127.0.0.1/hooks/private-path");
  const viewer = { ...other.context, masksUrls: true };
  expect((await listDestinationHealth(other.context, { search: "private-path" })).total).toBe(1);
  expect((await listDestinationHealth(viewer, { search: "private-path" })).total).toBe(0);
  expect((await listDestinationHealth(viewer, {})).data[0].target).toBe("http://127.0.0.1/…");
});
