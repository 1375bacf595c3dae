import { HTTP } from "cloudevents";
import { Webhook } from "standardwebhooks";
import { beforeAll, describe, expect, test } from "vitest";
import { send, useHub } from "@/tests/support/hub";
import { sendTracker } from "@/tests/support/tracker";

const t = useHub();
let team;
beforeAll(async () => (team = await t.team()));

/** Returns why the route skipped an event, or "taken". Deliveries are created in the same transaction as the event. */
async function routingOf(id) {
  const { deliveries, skippedRoutes } = await team.get(`/events/${id}`);
  expect(deliveries.length + skippedRoutes.length).toBe(1);
  return skippedRoutes[0]?.reason ?? "taken";
}

describe("filters", () => {
  test("types, body and headers must all match, and a change applies to the next event", async () => {
    const filter = [
      { path: "order.total", op: "gt", value: 100 },
      { path: "$headers.X-Shop", op: "in", value: ["north", "south"] },
    ];
    const { connection, route } = await team.pipe({ route: { eventTypes: ["pu*"], filter } });
    const routing = async (type, total, shop) =>
      routingOf((await send(connection, { order: { total } }, { type, headers: { "x-shop": shop } })).json.id);
    expect(await routing("push", 101, "north")).toBe("taken");
    expect(await routing("fork", 101, "north")).toContain("does not match pu*");
    expect(await routing("push", 100, "north")).toContain("order.total gt 100");
    expect(await routing("push", 101, "east")).toContain("$headers.X-Shop");
    expect(await routingOf((await send(connection, "not JSON")).json.id)).toContain("order.total");
    await team.patch(`/routes/${route.id}`, { filter: null });
    expect(await routing("push", 100, "east")).toBe("taken");
  });

  test("$shipment reads the unified status, while the vendor's bytes are what is sent", async () => {
    const filter = [{ path: "$shipment.status", op: "eq", value: "exception" }];
    const { connection, sink } = await team.pipe({ provider: "easypost", route: { filter } });
    expect(await routingOf((await sendTracker(connection, "P1", "in_transit")).id)).toContain("$shipment.status");
    const { body } = await sendTracker(connection, "P1", "failure");
    expect((await sink.got(1)).map((call) => String(call.body))).toEqual([body]);
  });
});

test("the unified format is a valid, signed CloudEvent with the vendor's payload exact inside", async () => {
  const { connection, destination, sink } = await team.pipe({ provider: "easypost", route: { format: "unified" } });
  const sent = await sendTracker(connection, "P2", "return_to_sender", '"big":12345678901234567890123,"weight":1.10');
  const [{ headers, body }] = await sink.got(1);
  new Webhook(destination.secret).verify(body, headers);
  const event = HTTP.toEvent({ headers, body: String(body) });
  expect(event.validate()).toBe(true);
  const shipment = {
    reference: "P2",
    status: "returned",
    providerStatus: "return_to_sender",
    occurredAt: "2026-03-01T09:30:00.000Z",
  };
  expect(event).toMatchObject({
    id: sent.id,
    type: "tracker.updated",
    data: { provider: "easypost", shipments: [shipment] },
  });
  expect(String(body)).toContain(`"payload":${sent.body}`);
});

describe("transforms", () => {
  test("the result is the signed body, credentials stay out of sight, and null skips", async () => {
    const transform = "function transform(event) { return event.body.skip ? null : event; }";
    const { connection, destination, sink } = await team.pipe({ route: { transform } });
    await team.delivery((await send(connection, { skip: true })).json.id, "skipped");
    const { json } = await send(connection, '{"n":9007199254740993}', { headers: { cookie: "session=private" } });
    const [{ headers, body }] = await sink.got(1);
    const seen = new Webhook(destination.secret).verify(body, headers);
    expect(seen).toMatchObject({
      id: json.id,
      type: "push",
      provider: "github",
      headers: { "x-github-event": "push" },
    });
    expect(String(body)).toContain('"body":{"n":9007199254740993}');
    expect(String(body)).not.toContain("private");
  });

  test("one that throws is a failed attempt with its message, and is resent after the fix", async () => {
    const transform = "function transform({ body }) {\n  return { city: body.address.city };\n}";
    const { connection, destination, route, sink } = await team.pipe({
      route: { transform },
      destination: { retrySchedule: [] },
    });
    const { id } = (await send(connection, { city: "Lyon" })).json;
    const failed = await team.delivery(id, "failed", 1);
    expect(failed.attempts).toMatchObject([{ statusCode: null, error: expect.stringMatching(/line 2.*city/) }]);
    expect(sink.calls).toEqual([]);
    expect((await team.get(`/destinations/${destination.id}`)).consecutiveFailures).toBe(0);

    await team.patch(`/routes/${route.id}`, { transform: transform.replace(".address", "") });
    await team.post(`/deliveries/${failed.id}/resend`);
    expect((await team.delivery(id, "succeeded", 2)).attempts[1]).toMatchObject({ number: 2, statusCode: 200 });
    expect(sink.calls.map(({ body }) => String(body))).toEqual(['{"city":"Lyon"}']);
  });

  test("a delivery that waited still goes through the transform of a route that was deleted", async () => {
    const given = {
      route: { transform: "const transform = () => ({ redacted: true })" },
      destination: { status: "paused" },
    };
    const { connection, destination, route, sink } = await team.pipe(given);
    await send(connection, { card: "4242" });
    await team.delete(`/routes/${route.id}`);
    await team.patch(`/destinations/${destination.id}`, { status: "active" });
    expect(String((await sink.got(1))[0].body)).toBe('{"redacted":true}');
  });
});

describe("the preview", () => {
  const preview = (connections, rules = {}) =>
    team.post("/routes/preview", { connectionIds: connections.map(({ id }) => id), ...rules });

  test.each([
    {},
    { format: "unified" },
    { transform: "const transform = ({ body }) => body.result" },
    { format: "unified", transform: "const transform = ({ body }) => body.data.shipments" },
  ])("shows the body that is really sent: %j", async (route) => {
    const { connection, sink } = await team.pipe({ provider: "easypost", route });
    const { id } = await sendTracker(connection, "P3", "delivered");
    const [{ body }] = await sink.got(1);
    expect((await preview([connection], route)).data).toMatchObject([
      { eventId: id, outcome: "sent", body: String(body) },
    ]);
  });

  test("tries a named event first, however old, and only if it belongs to the connections", async () => {
    const [one, other] = [await team.connection(), await team.connection()];
    const ids = [];
    for (let n = 0; n <= 20; n++) ids.push((await send(one, { n })).json.id);
    const { data } = await preview([one], { eventId: ids[0] });
    expect(data.map(({ eventId }) => eventId)).toEqual([ids[0], ...ids.slice(2).reverse()]);
    expect(data.flatMap(({ received }) => received ?? [])).toEqual(['{"n":0}']);
    const recent = await preview([one], { eventId: ids[19] });
    expect(recent.data.slice(0, 3).map(({ eventId }) => eventId)).toEqual([ids[19], ids[20], ids[18]]);
    const foreign = await team.raw("POST", "/routes/preview", { connectionIds: [other.id], eventId: ids[0] });
    expect(foreign.status).toBe(404);
  });

  test("says what would become of each event of several connections, newest first, and sends none", async () => {
    const [one, other] = [await team.connection(), await team.connection()];
    for (const [index, n] of [1, 2, 3, 4].entries()) await send(index % 2 ? one : other, { n, items: [{ sku: "a" }] });
    const transform =
      "function transform({ body: { n } }) { if (n === 2) throw Error('Two'); return n === 3 ? null : n; }";
    const { data, paths } = await preview([one, other], { filter: [{ path: "n", op: "gt", value: 1 }], transform });
    expect(data).toMatchObject([
      { outcome: "sent", body: "4", connectionId: one.id },
      { outcome: "skipped", reason: "The transform returned null." },
      { outcome: "failed", reason: expect.stringContaining("Two") },
      { outcome: "skipped", reason: expect.stringContaining("n gt 1") },
    ]);
    expect(paths).toEqual(["n", "items.0.sku"]);
    expect(await team.list(`/deliveries?eventId=${data[0].eventId}`)).toEqual([]);
  });

  test("of a synchronous route leaves out ordinary webhooks", async () => {
    const connection = await team.connection();
    await send(connection);
    expect((await preview([connection], { synchronous: true })).data).toMatchObject([{ outcome: "skipped" }]);
  });

  test("is bounded in events and in the time that a transform gets", async () => {
    const connection = await team.connection();
    await Promise.all(Array.from({ length: 21 }, () => send(connection)));
    const { data } = await preview([connection], { transform: "function transform() { for (;;); }" });
    expect(data).toHaveLength(20);
    expect([data[0].outcome, data[19].outcome]).toEqual(["failed", "untried"]);
  });

  test("is bounded in bytes", async () => {
    const connection = await team.connection();
    for (const fill of "ab") await send(connection, fill.repeat(6 * 1024 * 1024));
    expect((await preview([connection])).data).toMatchObject([{ body: `${"b".repeat(3999)}…` }]);
  });
});
