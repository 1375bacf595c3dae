import { beforeAll, describe, expect, test } from "vitest";
import { authenticateKey, MAX_CALLS_PER_SECOND } from "@/lib/auth/api-key";
import { DAY } from "@/lib/base/clock";
import { ENDPOINTS } from "@/lib/http/api/endpoints";
import { LIMITED_KEY_RULES } from "@/lib/http/api/limited-keys";
import { getEventPage } from "@/lib/services/events/page";
import { createKey } from "@/lib/services/keys/create";
import { listKeys } from "@/lib/services/keys/read";
import { apiClient } from "@/tests/support/client";
import { send, useHub } from "@/tests/support/hub";
import { hubLater, newMember } from "@/tests/support/people";
import { until } from "@/tests/support/until";

const t = useHub();
const newKey = async (team, fields = {}) =>
  apiClient(t.url, (await createKey(team.context, { name: "Key", readOnly: false, ...fields })).key);

test("a key stops working when it expires", async () => {
  const team = await t.team();
  const header = `Bearer ${(await newKey(team, { expiresInDays: 7 })).apiKey}`;
  expect(await authenticateKey(hubLater(t.hub, 6 * DAY), header)).toMatchObject({ teamId: team.id });
  const hub = hubLater(t.hub, 7 * DAY);
  await expect(authenticateKey(hub, header)).rejects.toThrow(/This API key expired at/);
  expect((await listKeys({ ...team.context, hub }, {})).data.map(({ expired }) => expired)).toEqual([true, false]);
});

test("a key's calls are limited each second, and cost other keys nothing", async () => {
  const team = await t.team();
  const other = await newKey(team);
  let now = Date.now();
  const hub = { ...t.hub, clock: () => new Date(now) };
  const call = ({ apiKey }) => authenticateKey(hub, `Bearer ${apiKey}`);
  for (let count = 0; count < MAX_CALLS_PER_SECOND; count++) await call(team);
  await expect(call(team)).rejects.toMatchObject({ code: "rate_limited", message: /500 API calls a second/ });
  await call(other);
  now += 1000;
  await call(team);
});

describe("a key that is limited to some connections", () => {
  let team, key, own, other;

  async function populate() {
    const { connection, route, destination } = await team.pipe();
    const event = (await send(connection)).json;
    await send(connection, {}, { secret: "a wrong secret" });
    const rejection = await until(
      "a rejection",
      async () => (await team.list(`/rejections?connectionId=${connection.id}`))[0],
    );
    const delivery = await team.delivery(event.id, "succeeded");
    const pull = await team.post("/destinations", { name: "Pull", type: "pull", connectionId: connection.id });
    const listener = await team.post("/listeners", listenerOn(connection));
    return {
      connections: connection,
      routes: route,
      events: event,
      rejections: rejection,
      deliveries: delivery,
      destinations: pull,
      listeners: listener,
      destination,
    };
  }
  const listenerOn = ({ id }) => ({ name: "Laptop", connectionId: id, secret: `whsec_${"A".repeat(43)}=` });

  /** Calls an endpoint with valid input that names the things of one connection. */
  function call(name, things) {
    const [method, path] = name.split(" ");
    const bodies = {
      "POST /deliveries/resend": { deliveryIds: [own.deliveries.id, things.deliveries.id] },
      "POST /listeners": listenerOn(things.connections),
      "POST /listeners/{id}/next": { session: things.listeners.session },
      "POST /listeners/{id}/answer": { receipt: "unknown", durationMs: 1 },
      "POST /destinations/{id}/ack": { receipts: ["unknown"] },
      "POST /destinations/{id}/nack": { receipts: ["unknown"] },
    };
    const filter = path === "/deliveries" ? `?eventId=${things.events.id}` : `?connectionId=${things.connections.id}`;
    const route = path.replace("{id}", things[path.split("/")[1]]?.id).replace(/\{\w+\}/g, "unknown");
    return key.raw(method, method === "GET" && !path.includes("{") ? route + filter : route, bodies[name]);
  }

  beforeAll(async () => {
    team = await t.team();
    [own, other] = [await populate(), await populate()];
    key = await newKey(team, { connectionIds: [own.connections.id] });
  });

  test("is refused every endpoint that has no rule, and every rule is for an endpoint", async () => {
    const names = ENDPOINTS.map(({ method, path }) => `${method} ${path}`);
    expect(names).toEqual(expect.arrayContaining(Object.keys(LIMITED_KEY_RULES)));
    for (const { method, path } of ENDPOINTS.filter((_, index) => !(names[index] in LIMITED_KEY_RULES))) {
      const { json } = await key.raw(method, path.replace(/\{\w+\}/g, "unknown"));
      expect(json.error, `${method} ${path}`).toMatchObject({
        code: "forbidden",
        message: /limited to some connections/,
      });
    }
  });

  test("reads its own connection's things, and finds no other's on any endpoint", async () => {
    for (const name of Object.keys(LIMITED_KEY_RULES).filter((each) => !/^GET \/(providers|connections)$/.test(each))) {
      expect((await call(name, other)).status, name).toBe(404);
      // The event has no batch and no duplicate to download.
      if (name.startsWith("GET") && !/batch|duplicateId/.test(name))
        expect((await call(name, own)).status, name).toBe(200);
    }
    for (const list of ["connections", "events", "rejections"]) {
      expect((await key.list(`/${list}`)).map(({ id }) => id)).toEqual([own[list].id]);
    }
    const toOther = { destinationIds: [other.destination.id] };
    expect((await key.raw("POST", `/connections/${own.connections.id}/test`, toOther)).status).toBe(404);
  });

  test("pulls only from a destination that no other connection feeds", async () => {
    const pull = () => key.raw("POST", `/destinations/${own.destinations.id}/pull`, {});
    expect((await pull()).status).toBe(200);
    const route = await team.post("/routes", {
      connectionId: other.connections.id,
      destinationId: own.destinations.id,
    });
    await team.delete(`/routes/${route.id}`);
    expect((await pull()).status).toBe(404);
  });

  test("must name a connection in a list if it has several, and cannot be made for another team's", async () => {
    const connectionIds = [own.connections.id, other.connections.id];
    const { json } = await (await newKey(team, { connectionIds })).raw("GET", "/events");
    expect(json.error).toMatchObject({ code: "invalid_input", field: "connectionId" });
    await expect(newKey(await t.team(), { connectionIds })).rejects.toMatchObject({ code: "not_found" });
    await expect(newKey(team, { connectionIds: [] })).rejects.toMatchObject({ field: "connectionIds" });
  });
});

test("URLs that are credentials are hidden from viewers and new read-only keys, but not from older ones", async () => {
  const team = await t.team();
  const { connection, destination, sink } = await team.pipe({
    connection: { unsigned: true, secret: undefined },
    respond: ({ url }, res) => void res.writeHead(200, { "content-location": url }).end(`Took ${url}`),
  });
  await team.patch(`/destinations/${destination.id}`, { url: `${sink.url}/secret-path?key=secret-query` });
  const signed = await team.connection();
  const event = (await send(connection)).json;
  const delivery = await team.delivery(event.id, "succeeded");
  const secrets = [connection.url.split("/").at(-1), "secret-path", "secret-query"];
  const routes = [
    "/connections",
    `/connections/${connection.id}`,
    "/destinations",
    `/destinations/${destination.id}`,
    `/deliveries/${delivery.id}`,
    `/events/${event.id}`,
    "/events/export",
    "/routes",
    "/overview",
  ];
  const key = await newKey(team, { readOnly: true });
  const seen = async () =>
    (await Promise.all(routes.map((route) => key.raw("GET", route)))).map(({ text }) => text).join();

  const viewer = await newMember(t.hub, team.id, "viewer");
  const masked = (await seen()) + JSON.stringify(await getEventPage(viewer.context, { id: event.id }));
  for (const secret of secrets) expect(masked).not.toContain(secret);
  expect(masked).toContain(signed.url);
  await t.hub.sql`update api_keys set masks_urls = default`;
  for (const secret of secrets) expect(await seen()).toContain(secret);
});
