import { describe, expect, it } from "vitest";
import { DAY, later } from "@/lib/base/clock";
import { newSigningSecret } from "@/lib/crypto/standard-webhooks";
import { claim } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import { checkAlerts } from "@/lib/maintenance/alerts";
import { deleteAbandonedListeners } from "@/lib/maintenance/listeners";
import { send, useHub } from "@/tests/support/hub";

const t = useHub();

async function setUp() {
  const team = await t.team();
  const connection = await team.connection();
  const open = (more = {}) =>
    team.post("/listeners", { connectionId: connection.id, name: "Laptop", secret: newSigningSecret(), ...more });
  const { id, session } = await open();
  return {
    team,
    connection,
    id,
    session,
    open,
    sendEvent: async (body = {}) => (await send(connection, body)).json.id,
    next: async () => (await team.post(`/listeners/${id}/next`, { session })).delivery,
    respond: ({ receipt }, more) => team.raw("POST", `/listeners/${id}/answer`, { receipt, durationMs: 3, ...more }),
  };
}

describe("a listener", () => {
  it("is left alone by the engines", async () => {
    const { team, id, sendEvent } = await setUp();
    const event = await sendEvent();
    expect(await dueDestinations(t.hub, DAY, [id])).toEqual([]);
    expect(await claim(t.hub, { destinations: [{ id, maxJobs: 1, bytes: 1 }], bytes: 1 })).toEqual([]);
    expect((await team.delivery(event, "pending")).waiting.reason).toBe("listener");
  });

  it("gets a delivery again until it responds, and a response counts once", async () => {
    const { team, sendEvent, next, respond } = await setUp();
    const [first, second] = [await sendEvent(), await sendEvent()];
    expect((await next()).eventId).toBe(first);
    const again = await next();
    expect(again.eventId).toBe(first);
    await respond(again, { statusCode: 200, body: "thanks" });
    expect((await respond(again, { statusCode: 200, body: "thanks" })).status).toBe(204);
    expect((await team.delivery(first, "succeeded")).attempts).toMatchObject([{ responseBody: "thanks" }]);
    expect((await next()).eventId).toBe(second);
  });

  it("takes only its own receipts, with a status or an error", async () => {
    const [own, other] = [await setUp(), await setUp()];
    await other.sendEvent();
    const delivery = await other.next();
    expect((await own.respond(delivery, { statusCode: 200 })).json.error.field).toBe("receipt");
    expect((await other.respond(delivery, {})).json.error.field).toBe("statusCode");
  });

  it("follows its route's format and transform", async () => {
    const { team, id, sendEvent, next } = await setUp();
    const [route] = await team.list(`/routes?destinationId=${id}`);
    const transform = "function transform({ body }) { return body.data.payload.keep ? [body.specversion] : null }";
    await team.patch(`/routes/${route.id}`, { format: "unified", transform });
    const skipped = await sendEvent();
    await sendEvent({ keep: true });
    expect(atob((await next()).body)).toBe('["1.0"]');
    await team.delivery(skipped, "skipped");
  });

  it("raises no alert and no problem when it fails", async () => {
    const { team, id, sendEvent, next, respond } = await setUp();
    const event = await sendEvent();
    await respond(await next(), { error: "Timed out." });
    await team.delivery(event, "failed", 1);
    await checkAlerts(t.hub);
    expect(await team.list("/alerts")).toEqual([]);
    expect((await team.get("/overview")).attention.data).toEqual([]);
    expect(await team.get(`/destinations/${id}`)).toMatchObject({ status: "active", consecutiveFailures: 0 });
  });

  it("cancels its waiting deliveries when asked to, including a leased one", async () => {
    const { team, id, sendEvent, next, open } = await setUp();
    const leased = await sendEvent();
    await sendEvent();
    await next();
    expect(await open({ skipWaiting: true })).toMatchObject({ id, resumed: true, waiting: 0 });
    await team.delivery(leased, "cancelled");
  });

  it("is a destination that can be changed, but not added or pinged", async () => {
    const { team, id } = await setUp();
    expect(await team.patch(`/destinations/${id}`, { type: "listener", timeoutSeconds: 120 })).toMatchObject({
      ...{ type: "listener", target: "hookyard listen", url: null, timeoutSeconds: 120 },
      listenedAt: expect.any(String),
    });
    expect((await team.raw("POST", "/destinations", { name: "x", type: "listener" })).json.error.field).toBe("type");
    expect((await team.raw("POST", `/destinations/${id}/ping`)).status).toBe(409);
  });

  it("says so when its connection is gone", async () => {
    const { team, connection, next } = await setUp();
    await team.delete(`/connections/${connection.id}`);
    await expect(next()).rejects.toThrow(/409.*no event can come/);
  });

  it("is deleted after three days offline, and then holds no event back", async () => {
    const { team, id, sendEvent, next } = await setUp();
    const other = await team.destination("http://127.0.0.1:9/", { status: "paused" });
    const event = await sendEvent();
    const after = (days: number) => deleteAbandonedListeners({ ...t.hub, clock: () => later(new Date(), days * DAY) });
    await after(2.9);
    expect(await team.list("/destinations")).toHaveLength(2);
    await after(3.1);
    expect(await team.list("/destinations")).toMatchObject([{ id: other.id }]);
    await team.delivery(event, "cancelled");
    expect(await t.hub.sql`select from delivery_queue where destination_id = ${id}`).toHaveLength(0);
    await expect(next()).rejects.toThrow(/404/);
  });
});
