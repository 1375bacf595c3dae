import { describe, expect, it } from "vitest";
import { useHub } from "@/tests/support/hub";
import { teamWithHistory } from "@/tests/support/team-with-history";

const t = useHub();

/** Creates one event, routed to one destination that responds with `status`. */
async function oneEvent(status: number, fields = {}) {
  const fixture = await teamWithHistory(t);
  const source = await fixture.connection();
  const target = await fixture.receiving({ connectionId: source.id, ...fields }, status);
  const eventId = await source.post();
  const [{ id }] = await fixture.api.list("/deliveries");
  const attempt = (number: number) => fixture.attempted(eventId, target.id, number);
  return { ...fixture, source, target, eventId, path: `/deliveries/${id}`, attempt };
}

describe("a resend", () => {
  it("delivers a dead letter under the same webhook id, and continues the attempt numbers", async () => {
    const { api, path, attempt, target, eventId, audited } = await oneEvent(500);
    const { id, status } = await attempt(1);
    expect(status).toBe("failed");
    target.respondWith(200);
    expect((await api.raw("POST", `${path}/resend`)).status).toBe(202);
    expect(await attempt(2)).toMatchObject({
      status: "succeeded",
      attempts: [
        { number: 1, statusCode: 500, trigger: "schedule" },
        { number: 2, statusCode: 200, trigger: "resend" },
      ],
    });
    expect(target.eventIds()).toEqual([eventId, eventId]);
    expect(await audited("delivery.resent")).toMatchObject([{ subjectId: id }]);
  });

  it("leaves the schedule as it was when it fails, and ends it when it succeeds", async () => {
    const { api, path, attempt, target } = await oneEvent(503, { retrySchedule: [3600] });
    const { nextAttemptAt } = await attempt(1);
    expect(Date.parse(nextAttemptAt)).toBeGreaterThan(Date.now());
    await api.post(`${path}/resend`);
    expect(await attempt(2)).toMatchObject({ status: "retrying", nextAttemptAt, waiting: { reason: "retry" } });
    target.respondWith(200);
    await api.post(`${path}/resend`);
    expect(await attempt(3)).toMatchObject({ status: "succeeded", nextAttemptAt: null, waiting: null });
  });

  it("is refused once the destination is deleted, whose history stays", async () => {
    const { api, path, attempt, target } = await oneEvent(200);
    await attempt(1);
    await api.delete(`/destinations/${target.id}`);
    expect((await api.raw("POST", `${path}/resend`)).status).toBe(409);
    expect(await api.get(path)).toMatchObject({ status: "succeeded", waiting: null, attempts: [{ number: 1 }] });
  });
});

describe("a waiting delivery", () => {
  it("can be cancelled, stays behind when the destination resumes, and can still be resent", async () => {
    const { api, path, attempt, attempted, source, target, eventId } = await oneEvent(200, { status: "paused" });
    expect(await api.get(path)).toMatchObject({ status: "pending", waiting: { reason: "paused" } });
    expect(await api.post(`${path}/cancel`)).toMatchObject({ status: "cancelled" });
    expect(await api.post(`${path}/cancel`)).toMatchObject({ status: "cancelled" });
    await api.patch(`/destinations/${target.id}`, { status: "active" });
    const later = await source.post();
    await attempted(later, target.id);
    expect(target.eventIds()).toEqual([later]);

    await api.post(`${path}/resend`);
    expect(await attempt(1)).toMatchObject({ status: "succeeded" });
    expect(target.eventIds()).toEqual([later, eventId]);
    expect((await api.raw("POST", `${path}/cancel`)).status).toBe(409);
  });

  it("names the event that holds up an ordered destination, and goes once that is cancelled", async () => {
    const fixture = await oneEvent(500, { ordered: true, retrySchedule: [3600] });
    const { api, path, attempt, attempted, source, target, eventId } = fixture;
    await attempt(1);
    target.respondWith(200);
    const second = await source.post();
    const [{ id }] = await api.list(`/deliveries?eventId=${second}`);
    expect((await api.get(`/deliveries/${id}`)).waiting).toEqual({ reason: "order", behindEventId: eventId });
    await api.post(`${path}/cancel`);
    expect(await attempted(second, target.id)).toMatchObject({ status: "succeeded" });
  });
});

describe("sending an event elsewhere", () => {
  it("makes one delivery, however often and at once it is asked for", async () => {
    const { api, receiving, attempted, eventId } = await oneEvent(200);
    const other = await receiving();
    const send = () => api.post(`/events/${eventId}/send`, { destinationId: other.id });
    const responses = await Promise.all([send(), send(), send()]);
    expect(new Set(responses.map(({ id }) => id)).size).toBe(1);
    const { attemptCount, ...delivery } = await attempted(eventId, other.id);
    expect(delivery).toMatchObject({ status: "succeeded", routeId: null });
    await send();
    expect(await attempted(eventId, other.id, attemptCount + 1)).toMatchObject({ id: responses[0].id });
  });

  it("takes the format of a route whose filter skipped it", async () => {
    const { api, connection, receiving, attempted } = await teamWithHistory(t);
    const [source, target] = [await connection(), await receiving()];
    const rules = { eventTypes: ["tracker.*"], format: "unified" };
    const route = await api.post("/routes", { connectionId: source.id, destinationId: target.id, ...rules });
    const eventId = await source.post();
    await api.post(`/events/${eventId}/send`, { destinationId: target.id });
    expect(await attempted(eventId, target.id)).toMatchObject({ status: "succeeded", routeId: route.id });
    expect(target.bodies()).toMatchObject([{ specversion: "1.0", data: { provider: "easypost" } }]);
  });

  it("does not know another team's destination", async () => {
    const { api, eventId } = await oneEvent(200);
    const { id: destinationId } = await (await teamWithHistory(t)).receiving();
    expect((await api.raw("POST", `/events/${eventId}/send`, { destinationId })).status).toBe(404);
    expect(await api.list("/deliveries")).toHaveLength(1);
  });
});

describe("a selection", () => {
  it("resends each once, and counts those whose destination is gone", async () => {
    const { api, receiving, attempted, attempt, source, target, eventId } = await oneEvent(500);
    const gone = await receiving({ connectionId: source.id });
    const [second, left] = [await source.post(), await source.post()];
    const picked = [await attempt(1), await attempted(second, target.id), await attempted(second, gone.id)];
    await attempted(left, target.id);
    await api.delete(`/destinations/${gone.id}`);
    target.respondWith(200);
    const deliveryIds = [...picked, picked[0]].map(({ id }) => id);
    expect(await api.post("/deliveries/resend", { deliveryIds })).toEqual({ queued: 2, skipped: 1 });
    await attempt(2);
    await attempted(second, target.id, 2);
    expect(target.eventIds().slice(3).sort()).toEqual([eventId, second].sort());
  });

  it("sends none when one is another team's", async () => {
    const [own, other] = [await oneEvent(200), await oneEvent(200)];
    const deliveryIds = [(await own.attempt(1)).id, (await other.attempt(1)).id];
    expect((await own.api.raw("POST", "/deliveries/resend", { deliveryIds })).status).toBe(404);
    for (const { api, path } of [own, other]) {
      expect(await api.get(path)).toMatchObject({ attemptCount: 1, waiting: null });
    }
  });
});
