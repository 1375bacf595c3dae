import { describe, expect, it } from "vitest";
import { useHub } from "@/tests/support/hub";
import { teamWithHistory } from "@/tests/support/team-with-history";
import { until } from "@/tests/support/until";

const t = useHub();

async function setUpReplay() {
  const fixture = await teamWithHistory(t);
  const progress = (id: string, holds: (replay) => boolean) =>
    until("the replay", async () => {
      const replay = await fixture.api.get(`/replays/${id}`);
      return holds(replay) && replay;
    });
  const done = (id: string) => progress(id, ({ status, waiting }) => status === "finished" && waiting === 0);
  const replay = async (input: object) => done((await fixture.api.post("/replays", input)).id);
  return { ...fixture, source: await fixture.connection(), progress, done, replay };
}

describe("a replay", () => {
  it("counts first, and then fills a new destination in order", async () => {
    const { api, source, receiving, replay, audited } = await setUpReplay();
    const ids = await source.postMany(30);
    await source.post("batch.updated");
    const target = await receiving({ ordered: true });
    const input = { destinationId: target.id, connectionId: source.id, type: "batch.created" };

    expect(await api.post("/replays", { ...input, dryRun: true })).toMatchObject({ id: null, total: 30 });
    expect([await api.list("/replays"), await api.list("/deliveries")]).toEqual([[], []]);

    const finished = await replay(input);
    expect(finished).toMatchObject({ total: 30, sent: 30, skipped: 0, finishedAt: expect.any(String) });
    expect(target.eventIds()).toEqual(ids);
    expect(await api.list("/replays")).toEqual([finished]);
    expect(await audited("replay.started")).toMatchObject([{ subjectId: finished.id, detail: { total: 30 } }]);
  });

  it("goes through the route's filter and format", async () => {
    const { api, source, receiving, replay } = await setUpReplay();
    const wanted = await source.post("batch.updated");
    await source.postMany(2);
    const target = await receiving();
    const rules = { eventTypes: ["*.updated"], format: "unified" };
    await api.post("/routes", { connectionId: source.id, destinationId: target.id, ...rules });
    expect(await replay({ destinationId: target.id })).toMatchObject({ total: 3, sent: 1, skipped: 2 });
    expect(target.eventIds()).toEqual([wanted]);
    expect(target.bodies()).toMatchObject([{ specversion: "1.0" }]);
  });

  it("takes only the dead letters of its destination, or of another that was deleted", async () => {
    const { api, source, receiving, attempted, replay } = await setUpReplay();
    const target = await receiving({ connectionId: source.id });
    const broken = await receiving({ connectionId: source.id }, 500);
    const arrived = await source.post();
    await attempted(arrived, target.id);
    target.respondWith(500);
    const failed = await source.post();
    await attempted(failed, target.id);
    target.respondWith(200);
    expect(await replay({ destinationId: target.id, onlyFailed: true })).toMatchObject({ total: 1, sent: 1 });
    expect(target.eventIds()).toEqual([arrived, failed, failed]);
    expect(await api.list(`/deliveries?destinationId=${target.id}&status=succeeded`)).toHaveLength(2);

    for (const id of [arrived, failed]) await attempted(id, broken.id);
    await api.delete(`/destinations/${broken.id}`);
    const replacement = await receiving();
    await replay({ destinationId: replacement.id, sourceDestinationId: broken.id, onlyFailed: true });
    expect(replacement.eventIds().sort()).toEqual([arrived, failed]);
  });

  it("takes what a search finds", async () => {
    const { source, receiving, found, replay } = await setUpReplay();
    await source.post("batch.created", { order: "A-1" });
    const wanted = await source.post("batch.created", { order: "A-2" });
    await found("a-2");
    const target = await receiving();
    await replay({ destinationId: target.id, q: "a-2" });
    expect(target.eventIds()).toEqual([wanted]);
  });

  it("shows what waits, and leaves out the events that come after its start", async () => {
    const { api, source, receiving, progress, done } = await setUpReplay();
    const ids = await source.postMany(5);
    const target = await receiving({ status: "paused" });
    const { id } = await api.post("/replays", { destinationId: target.id, to: "9999-01-01" });
    await source.post();
    expect(await progress(id, ({ waiting }) => waiting >= 5)).toMatchObject({ total: 5, waiting: 5, sent: 0 });
    await api.patch(`/destinations/${target.id}`, { status: "active" });
    expect(await done(id)).toMatchObject({ total: 5, sent: 5 });
    expect(target.eventIds().sort()).toEqual(ids);
  });

  it("sends no more once it is cancelled, and leaves a failed delivery failed", async () => {
    const { api, source, receiving, attempted, progress } = await setUpReplay();
    await source.postMany(3);
    const target = await receiving({ connectionId: source.id }, 500);
    const failed = await source.post();
    await attempted(failed, target.id);
    await api.patch(`/destinations/${target.id}`, { status: "paused" });
    const { id } = await api.post("/replays", { destinationId: target.id });
    await progress(id, ({ waiting }) => waiting === 4);

    const cancelled = { status: "cancelled", total: 4, sent: 0, waiting: 0 };
    expect(await api.post(`/replays/${id}/cancel`)).toMatchObject(cancelled);
    expect(await api.post(`/replays/${id}/cancel`)).toMatchObject(cancelled);
    await api.patch(`/destinations/${target.id}`, { status: "active" });
    const fresh = await source.post();
    await attempted(fresh, target.id);
    expect(target.eventIds()).toEqual([failed, fresh]);
    expect(await attempted(failed, target.id)).toMatchObject({ status: "failed", attemptCount: 1 });
  });

  it("finishes when nothing matches, and then cannot be cancelled", async () => {
    const { api, receiving, replay } = await setUpReplay();
    const { id, total } = await replay({ destinationId: (await receiving()).id });
    expect(total).toBe(0);
    expect((await api.raw("POST", `/replays/${id}/cancel`)).status).toBe(409);
  });

  it("is not started from a request that may mean something else", async () => {
    const { api, receiving } = await setUpReplay();
    const other = await setUpReplay();
    const { id: destinationId } = await receiving();
    const refusal = async (body: object, query = "") => {
      const response = await api.raw("POST", `/replays${query}`, { destinationId, ...body });
      return response.status === 400 ? response.json.error.field : response.status;
    };
    expect(await refusal({}, "?dryRun=true")).toBe("query");
    expect(await refusal({ dry_run: true })).toBe("dry_run");
    expect(await refusal({ onlyFailed: true, status: "succeeded" })).toBe("onlyFailed");
    expect(await refusal({ from: "2026-02-01", to: "2026-01-01" })).toBe("to");
    expect(await refusal({ connectionId: other.source.id })).toBe(404);
    expect(await refusal({ sourceDestinationId: (await other.receiving()).id })).toBe(404);
    expect(await api.list("/replays")).toEqual([]);
  });
});
