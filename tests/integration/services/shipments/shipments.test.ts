import { expect, test } from "vitest";
import { rebuildShipments } from "@/lib/derive/shipments/rebuild";
import { sendSample } from "@/lib/ingest/test-event";
import { countShipments } from "@/lib/services/shipments/count";
import { derived } from "@/tests/support/derived";
import { useHub } from "@/tests/support/hub";
import { SECRET } from "@/tests/support/client";
import { fromEasyPost, hmac, post, trackerUpdate } from "@/tests/support/vendors";
import { from4Nortes, fromGlobe, fromShipTriage, hoursAgo } from "@/tests/support/parcels";

const t = useHub();

async function shipments(team, query = "") {
  await derived(t.hub);
  return team.list(`/shipments${query}`);
}

const references = async (team, query = "") => (await shipments(team, query)).map(({ reference }) => reference);

test("joins providers in the vendors' time order, with what each says and where it went", async () => {
  const team = await t.team();
  const { connection: carrier, destination } = await team.pipe({ provider: "4nortes" });
  const triage = await team.connection("shiptriage");
  const delivery_proof = {
    recipient_name: "Reception",
    photos: [{ url: "https://example.com/p.jpg" }, { url: "javascript:1" }],
  };
  const last = await from4Nortes(carrier, "Ab-1", "delivered", hoursAgo(1), { delivery_proof });
  const failed = await fromShipTriage(triage, "Ab-1", hoursAgo(2), {
    description: "Gate locked",
    location: "Lima",
    customerRef: "ORD-7",
  });
  const first = await from4Nortes(carrier, "Ab-1", "in_transit", hoursAgo(3), {
    estimated_delivery_date: "2031-01-02",
  });

  const [shipment] = await shipments(team);
  expect(shipment).toMatchObject({
    reference: "Ab-1",
    status: "delivered",
    orderReference: "ORD-7",
    providers: ["4nortes", "shiptriage"],
    timeline: [
      { eventId: first, status: "in_transit", expectedAt: "2031-01-02" },
      { eventId: failed, status: "exception", providerStatus: "DELIVERY_FAILED", reason: "Gate locked", place: "Lima" },
      { eventId: last, proof: { signedBy: "Reception", urls: ["https://example.com/p.jpg"] } },
    ],
  });
  for (const found of ["Ab-1", "aB-1", "ord-7"])
    expect(await shipments(team, `?reference=${found}`)).toEqual([shipment]);
  for (const missed of ["Ab", "Ab-_", "%25"]) expect(await shipments(team, `?reference=${missed}`)).toEqual([]);
  const { deliveries } = await team.get(`/shipments/${shipment.id}`);
  expect(deliveries).toMatchObject([first, last].map((eventId) => ({ eventId, destinationName: destination.name })));
});

test("joins every spelling of a number, and finds it as people type it", async () => {
  const [team, other] = [await t.team(), await t.team()];
  const carrier = await team.connection("4nortes");
  await from4Nortes(carrier, "1z 999 aa1-0123", "in_transit", hoursAgo(3), { external_reference: "#ORD-2003-b" });
  await from4Nortes(carrier, "1Z999AA10123", "delivered", hoursAgo(2));
  await from4Nortes(carrier, "X770123", "in_transit", hoursAgo(1), { external_reference: "ORD-77" });
  await from4Nortes(await other.connection("4nortes"), "1Z999AA10123", "failed", hoursAgo(1));
  const [long, short] = ["1Z999AA10123", "X770123"];
  expect(await shipments(team, `?reference=${long}`)).toMatchObject([{ reference: long, timeline: [{}, {}] }]);

  const expected = {
    "reference= 1z-999\u2011AA1 0123\u200b": [long],
    "reference=ord2003B": [long],
    "reference=#ORD 77": [short],
    "reference=2003": [],
    "reference=0123": [],
    "search=0123": [short, long],
    "search=a1 0123": [long],
    "search=123": [],
    "search=9990123": [],
    "search=2003": [long],
    "search=ord 2003": [long],
    "search=2003 ord": [],
    "search=77": [short],
    "search=ord": [short, long],
    "search=%_": [],
  };
  for (const [query, found] of Object.entries(expected)) {
    const [name, text] = query.split("=");
    expect(await references(team, `?${name}=${encodeURIComponent(text)}`), query).toEqual(found);
  }
  expect(await references(team, "?search=0123&reference=ORD-77")).toEqual([short]);
});

test("a search that matches over a thousand shipments still gives the newest", async () => {
  const team = await t.team();
  const { url } = await team.connection("stannp");
  for (const [first, length, created] of [
    [0, 1000, hoursAgo(2)],
    [1000, 20, hoursAgo(1)],
  ]) {
    const mailpieces = Array.from({ length }, (_, index) => ({ id: `mail-${first + index}`, status: "printing" }));
    const body = JSON.stringify({ event: "mailpiece_status", created, mailpieces });
    await post(url, { body, headers: { "x-stannp-signature": hmac(SECRET, body) } });
  }
  await from4Nortes(await team.connection("4nortes"), "OTHER", "failed", hoursAgo(0));
  await derived(t.hub);
  const { data } = await team.get("/shipments?search=mail&limit=20");
  expect(data.map(({ reference }) => reference.length)).toEqual(Array(20).fill("mail-1000".length));
  expect((await team.raw("GET", "/shipments/export?search=mail")).text.trim().split("\n")).toHaveLength(1020);
});

test("fills in missed steps from a payload's history, which also keeps it from going back to pending", async () => {
  const team = await t.team();
  const carrier = await team.connection("4nortes");
  const timeline = ["pending", "picked_up", "failed"].map((state, index) => ({
    state,
    timestamp: hoursAgo(9 - index),
  }));
  await from4Nortes(carrier, "H", "picked_up", hoursAgo(7.9), { timeline: timeline.slice(0, 2) });
  await from4Nortes(carrier, "H", "pending", hoursAgo(1), { timeline });
  const [shipment] = await shipments(team);
  expect(shipment.status).toBe("exception");
  expect(shipment.timeline.map(({ status, fromHistory }) => [status, fromHistory])).toEqual([
    ["pending", true],
    ["picked_up", false],
    ["exception", true],
    ["pending", false],
  ]);
});

test("a vendor's test mode makes no shipment, but a route that filters on shipments still forwards it", async () => {
  const team = await t.team();
  const route = { filter: [{ path: "$shipment.reference", op: "eq", value: "EZ1" }] };
  const { connection, sink } = await team.pipe({ provider: "easypost", route });
  for (const [mode, status] of [
    ["production", "in_transit"],
    ["test", "delivered"],
  ]) {
    await post(connection.url, fromEasyPost(SECRET, trackerUpdate({ mode, result: { tracking_code: "EZ1", status } })));
  }
  expect(await shipments(team)).toMatchObject([{ status: "in_transit", timeline: [{}] }]);
  expect(await sink.got(2)).toHaveLength(2);
});

test("keeps a vendor's own id within its connection, until a label links it to a parcel", async () => {
  const team = await t.team();
  const [shop, otherShop] = [await team.connection("globe"), await team.connection("globe")];
  await fromGlobe(shop, "delivery_status.updated", hoursAgo(2), { orderId: 1001, status: "in_transit" });
  const [order] = await shipments(team);
  await fromGlobe(otherShop, "delivery_status.updated", hoursAgo(1), { orderId: 1001, status: "returned" });
  expect(await references(team)).toEqual(["1001", "1001"]);

  await fromGlobe(shop, "shipping_label.created", hoursAgo(3), { orderId: 1001, trackingNumber: "TRK" });
  await from4Nortes(await team.connection("4nortes"), "TRK", "delivered", hoursAgo(0));
  expect(await references(team, "?reference=1001")).toEqual(["TRK", "1001"]);
  const parcel = await team.get(`/shipments/${order.id}`);
  expect(parcel.timeline.map(({ status }) => status)).toEqual(["pending", "in_transit", "delivered"]);
});

test("lists by status and silence, a page at a time, and only for their team", async () => {
  const [team, other] = [await t.team(), await t.team()];
  const carrier = await team.connection("4nortes");
  const tie = hoursAgo(1);
  await from4Nortes(carrier, "A", "failed", tie);
  await from4Nortes(carrier, "B", "in_transit", tie);
  await from4Nortes(carrier, "QUIET", "in_transit", hoursAgo(80));
  await from4Nortes(carrier, "OLD", "delivered", hoursAgo(90));
  await from4Nortes(await other.connection("4nortes"), "A", "delivered", hoursAgo(0));

  expect(await references(team, "?status=exception")).toEqual(["A"]);
  expect(await references(team, "?silent=true")).toEqual(["QUIET"]);
  expect(await countShipments(team.context, {})).toMatchObject({ exception: 1, in_transit: 2, silent: 1, held: 0 });
  const paged = [];
  for (
    let page = await team.get("/shipments?limit=1");
    ;
    page = await team.get(`/shipments?limit=1&cursor=${page.nextCursor}`)
  ) {
    paged.push(...page.data);
    if (!page.nextCursor) break;
  }
  expect(paged).toEqual(await shipments(team));
  expect(paged.map(({ reference }) => reference).slice(2)).toEqual(["QUIET", "OLD"]);
  expect(await shipments(other, "?reference=A")).toMatchObject([{ status: "delivered" }]);
  expect((await other.raw("GET", `/shipments/${paged[0].id}`)).status).toBe(404);
});

test("leaves test events out, and takes any text or time that a vendor sends", async () => {
  const team = await t.team();
  const carrier = await team.connection("4nortes");
  await sendSample(t.hub, carrier.id, { destinationIds: [] });
  expect(await shipments(team)).toEqual([]);

  await from4Nortes(carrier, "nul\0\ud800", "odd\0word", "0000-01-01T00:00:00Z", { warehouse: "\0".repeat(9000) });
  await from4Nortes(carrier, "x".repeat(50_000), "delivered", "9999-12-31T23:59:59Z");
  await from4Nortes(carrier, "NO-TIME", "delivered", "soon");
  expect((await shipments(team)).map(({ status }) => status).sort()).toEqual(["delivered", "delivered", "unknown"]);
});

test("erasing an event removes its entry, and removes the shipment if that was the last one", async () => {
  const team = await t.team();
  const carrier = await team.connection("4nortes");
  const first = await from4Nortes(carrier, "E", "in_transit", hoursAgo(2));
  const last = await from4Nortes(carrier, "E", "delivered", hoursAgo(1));
  await derived(t.hub);
  await team.delete(`/events/${last}`);
  expect(await shipments(team)).toMatchObject([{ status: "in_transit", timeline: [{ eventId: first }] }]);
  await team.delete(`/events/${first}`);
  expect(await shipments(team)).toEqual([]);
});

test("a rebuild repairs lost, wrong and stray rows, over several steps", async () => {
  const team = await t.team();
  const [shop, carrier] = [await team.connection("globe"), await team.connection("4nortes")];
  await fromGlobe(shop, "shipping_label.created", hoursAgo(3), { orderId: 1, trackingNumber: "R-1" });
  await sendSample(t.hub, carrier.id, { destinationIds: [] });
  // Together they are more than one step reads.
  const notes = "n".repeat(4_500_000);
  for (const reference of ["R-1", "R-2", "R-3"])
    await from4Nortes(carrier, reference, "picked_up", hoursAgo(2), { notes });
  await fromGlobe(shop, "delivery_status.updated", hoursAgo(1), { orderId: 1, status: "delivered" });
  const before = await shipments(team);
  expect(before).toHaveLength(3);

  const { sql } = t.hub;
  await sql`delete from shipment_entries where reference = 'R-2'`;
  await sql`update shipment_entries set status = 'held', event_id = event_id || 'x' where reference = 'R-3'`;
  await sql`update shipments set status = 'held' where reference = 'R-1'`;
  await sql`insert into shipments values (${`shp_${"0".repeat(26)}`}, ${team.id}, 'STRAY', null, 'held', 0)`;
  expect(await shipments(team)).not.toEqual(before);

  const [{ count }] = await sql`select count(*)::int from events`;
  expect(await rebuildShipments(t.hub)).toMatchObject({ events: count });
  expect(await shipments(team)).toEqual(before);
});
