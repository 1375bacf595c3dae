import { Webhook } from "standardwebhooks";
import { describe, expect, it, onTestFinished } from "vitest";
import { readSettings } from "@/lib/base/settings";
import { openInstallation } from "@/lib/installation";
import { signInWithPassword } from "@/lib/services/accounts/sign-in";
import { apiClient } from "@/tests/support/client";
import { startDestination } from "@/tests/support/destination";
import { startHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";
import { fromEasyPost, post } from "@/tests/support/vendors";
import { everyRow, firstSchemaDatabase, FROZEN } from "./first-schema";

const { tables } = FROZEN;
const idsOf = (rows) => rows.map(({ id }) => id).sort();
const bodyOf = (event) => Buffer.from(event.body.slice(2), "hex");

async function upgradedHub() {
  const { hub, url, stop } = await startHub(await firstSchemaDatabase());
  onTestFinished(stop);
  const api = apiClient(url, FROZEN.apiKey);
  const connections = await api.list("/connections");
  return { hub, api, connection: (name) => connections.find((each) => each.name === name) };
}

describe("a database written by the first schema", () => {
  it("keeps every row through the migrations", async () => {
    const env = await firstSchemaDatabase();
    await openInstallation(readSettings(env));
    const after = await everyRow(env.DATABASE_URL);
    for (const name of Object.keys(tables)) expect(after[name].count, name).toBe(tables[name].length);
  });

  it("accepts its owner's password and its API key, and shows its history", async () => {
    const { hub, api } = await upgradedHub();
    await signInWithPassword(hub, null, { email: FROZEN.email, password: FROZEN.password });
    for (const name of ["connections", "destinations", "routes", "events", "deliveries", "replays"]) {
      expect(idsOf(await api.list(`/${name}`)), name).toEqual(idsOf(tables[name]));
    }
    // The hub may already have started an alert about the deliveries that have been waiting since then.
    expect(idsOf(await api.list("/alerts"))).toEqual(expect.arrayContaining(idsOf(tables.alerts)));
    for (const event of tables.events) {
      expect((await api.raw("GET", `/events/${event.id}/body`)).bytes).toEqual(bodyOf(event));
    }
    const { attempts } = await api.get(`/deliveries/${tables.attempts[0].delivery_id}`);
    expect(attempts.map(({ statusCode }) => statusCode)).toEqual([500, 200, 200]);

    // One event had not been derived yet.
    await until("search to find all", async () => (await api.list("/events?q=ez1000000001")).length === 3);
    const [{ timeline }] = await api.list("/shipments?reference=EZ1000000001");
    expect(timeline.map(({ status }) => status)).toEqual(["in_transit", "out_for_delivery", "delivered"]);
  });

  it("sends the queued deliveries, signed with the same secret", async () => {
    const { api } = await upgradedHub();
    const destination = await startDestination();
    onTestFinished(destination.close);
    await api.patch(`/destinations/${tables.destinations[0].id}`, {
      url: destination.url,
      headers: null,
      status: "active",
    });
    for (const { body, headers } of await destination.got(tables.delivery_queue.length)) {
      expect(body).toEqual(bodyOf(tables.events.find(({ id }) => id === headers["webhook-id"])));
      expect(new Webhook(FROZEN.destinationSecret).verify(body, headers)).toEqual(JSON.parse(body));
    }
  });

  it("detects a duplicate, recovers a rejection, and releases a held request", async () => {
    const { api, connection } = await upgradedHub();
    const [parcels, code] = [connection("Parcels"), connection("Code")];
    const [event] = tables.events;
    const duplicate = await post(parcels.url, fromEasyPost(FROZEN.connectionSecret, bodyOf(event)));
    expect(duplicate.json).toEqual({ id: event.id, duplicate: true });

    await api.patch(`/connections/${parcels.id}`, { secret: FROZEN.mistypedSecret });
    expect(await api.post(`/connections/${parcels.id}/recover`)).toMatchObject({ recovered: 1 });
    await api.patch(`/connections/${code.id}`, { secret: FROZEN.connectionSecret });
    await until("the held request", async () => (await api.list(`/events?connectionId=${code.id}`)).length === 1);
  });
});
