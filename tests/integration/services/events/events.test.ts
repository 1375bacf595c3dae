import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { MAX_TERMS } from "@/lib/events/search-terms";
import { useHub } from "@/tests/support/hub";
import { teamWithHistory } from "@/tests/support/team-with-history";

const t = useHub();

describe("the list of events", () => {
  it("filters by connection, type and time, alone and together", async () => {
    const { connection, ids, api } = await teamWithHistory(t);
    const [one, two] = [await connection(), await connection()];
    const a = await one.post("batch.created");
    // So that the two do not share a millisecond.
    await sleep(2);
    const b = await two.post("batch.created");
    const c = await one.post("batch.updated");
    const { receivedAt } = await api.get(`/events/${b}`);
    const inKolkata = new Date(Date.parse(receivedAt) + 330 * 60_000).toISOString().replace("Z", "+05:30");

    expect(await ids({})).toEqual([c, b, a]);
    expect(await ids({ connectionId: one.id })).toEqual([c, a]);
    expect(await ids({ type: "batch.created" })).toEqual([b, a]);
    expect(await ids({ type: "batch.%" })).toEqual([]);
    expect(await ids({ from: receivedAt })).toEqual([c, b]);
    expect(await ids({ to: receivedAt })).toEqual([a]);
    expect(await ids({ from: inKolkata })).toEqual([c, b]);
    expect(await ids({ from: "2020-01-01", to: "9999-01-01" })).toEqual([c, b, a]);
    expect(await ids({ connectionId: one.id, type: "batch.created", from: receivedAt })).toEqual([]);
  });

  it("applies the destination and status filters to the same delivery", async () => {
    const { connection, receiving, attempted, ids, api } = await teamWithHistory(t);
    const [routed, unrouted] = [await connection(), await connection()];
    const good = await receiving({ connectionId: routed.id });
    const bad = await receiving({ connectionId: routed.id }, 500);
    const id = await routed.post();
    await unrouted.post();
    await attempted(id, good.id);
    const failed = await attempted(id, bad.id);

    expect(await ids({ destinationId: good.id })).toEqual([id]);
    expect(await ids({ status: "failed" })).toEqual([id]);
    expect(await ids({ status: "succeeded" })).toEqual([id]);
    expect(await ids({ status: "failed", destinationId: bad.id })).toEqual([id]);
    expect(await ids({ status: "failed", destinationId: good.id })).toEqual([]);
    expect(await api.list("/deliveries?status=failed")).toMatchObject([{ id: failed.id, destinationId: bad.id }]);
  });

  it("pages through each event and delivery once while more arrive", async () => {
    const { connection, receiving, api } = await teamWithHistory(t);
    const source = await connection();
    for (let count = 0; count < 3; count++) await receiving({ connectionId: source.id, status: "paused" });
    const sent = await source.postMany(10);
    async function walk(route: string) {
      const seen = [];
      for (let cursor = ""; cursor !== null;) {
        const page = await api.get(`${route}?limit=5${cursor && `&cursor=${cursor}`}`);
        seen.push(...page.data);
        cursor = page.nextCursor;
        await source.post();
      }
      return seen;
    }
    expect((await walk("/events")).map(({ id }) => id)).toEqual(sent.toReversed());
    // The two pages above each let one more event in.
    const deliveries = (await walk("/deliveries")).map(({ id }) => id);
    expect([deliveries.length, new Set(deliveries).size]).toEqual([36, 36]);
  });

  it("shows nothing of another team's, whichever filter names it", async () => {
    const [own, other] = [await teamWithHistory(t), await teamWithHistory(t)];
    const source = await own.connection();
    const { id: destinationId } = await own.receiving({ connectionId: source.id });
    const eventId = await source.post("batch.created", { order: "ours" });
    await own.found("ours");
    for (const filter of [{}, { connectionId: source.id }, { destinationId }, { q: "ours" }]) {
      expect(await other.ids(filter)).toEqual([]);
    }
    expect(await other.api.list(`/deliveries?destinationId=${destinationId}`)).toEqual([]);
    expect(await other.api.list(`/deliveries?eventId=${eventId}`)).toEqual([]);
  });
});

describe("search", () => {
  it("finds a whole value at any depth, literally and in any case", async () => {
    const { connection, found, ids } = await teamWithHistory(t);
    const source = await connection();
    const long = `https://example.com/${"label/".repeat(60)}`;
    const values = ["EZ1000000001", "Zürich Süd", "100%_a\\b", `it's "so" & <b>`, long];
    const id = await source.post("batch.created", { deep: [{ values }] });
    const other = await source.post("batch.created", { code: "100xxa\\b" });
    await found("100xxa\\b");

    for (const value of values) {
      expect(await found(value.toUpperCase())).toEqual([id]);
      expect(await found(value.toLowerCase())).toEqual([id]);
    }
    expect(await found("BATCH.created", 2)).toEqual([other, id]);
    for (const q of ["%", "EZ100000000_", ".*", "deep"]) expect(await ids({ q })).toEqual([]);
    expect(await ids({ q: "EZ1000000001", type: "batch.updated" })).toEqual([]);
  });

  it("tells large numbers apart, and reads escapes and forms", async () => {
    const { connection, found } = await teamWithHistory(t);
    const { postBytes } = await connection();
    const odd = await postBytes('{"order": 9007199254740993, "name": "J\\u00f6rg", "nul": "a\\u0000b"}');
    const even = await postBytes('{"order": 9007199254740992}');
    const form = await postBytes("To=%2B15550100&Body=on+its+way", {
      "content-type": "application/x-www-form-urlencoded",
    });
    expect(await found("+15550100")).toEqual([form]);
    expect(await found("9007199254740993")).toEqual([odd]);
    expect(await found("9007199254740992")).toEqual([even]);
    expect(await found("jörg")).toEqual([odd]);
  });

  it("says of an event that it has more values than are indexed", async () => {
    const { connection, found, api } = await teamWithHistory(t);
    const source = await connection();
    const small = await source.post("batch.created", { value: "small" });
    const large = await source.post("batch.created", { values: Array.from({ length: MAX_TERMS }, (_, n) => `v${n}`) });
    expect([await found("small"), await found("v0")]).toEqual([[small], [large]]);
    expect(await api.get(`/events/${small}`)).toMatchObject({ searchCapped: false });
    expect(await api.get(`/events/${large}`)).toMatchObject({ searchCapped: true });
  });
});

describe("one event", () => {
  it("has its duplicates and headers, and no credential, also one that was marked later", async () => {
    const { connection, receiving, attempted, api } = await teamWithHistory(t);
    const source = await connection();
    const target = await receiving({ connectionId: source.id });
    const headers = { authorization: "Bearer hush-1", "x-partner-key": "hush-2", "x-trace": "t-1" };
    const post = () => source.postBytes('{"id":"evt_1","description":"batch.created"}', headers, "/eu?token=hush-3");
    const id = await post();
    await post();
    await attempted(id, target.id);
    await api.patch(`/connections/${source.id}`, { hiddenHeaders: ["X-Partner-Key"] });

    const event = await api.get(`/events/${id}`);
    expect(event).toMatchObject({ duplicateCount: 1, headers: { "x-trace": "t-1" }, path: "/eu?token=[hidden]" });
    expect(event.repeatedAt).toHaveLength(1);
    expect(event.verification).toMatch(/hmac/i);
    expect(event.hiddenHeaders).toEqual(["authorization", "x-partner-key"]);
    const { attempts } = await attempted(id, target.id);
    expect(attempts).toMatchObject([{ requestHeaders: { "x-trace": "t-1" } }]);
    expect(JSON.stringify([event, attempts])).not.toContain("hush");
  });

  it("gives its bytes as a download, whatever type the sender named", async () => {
    const { connection, api } = await teamWithHistory(t);
    const bytes = Buffer.concat([Buffer.from("\ufeff<script>alert(1)</script>"), Buffer.from([0, 0xff])]);
    const id = await (await connection()).postBytes(bytes, { "content-type": "text/html" });
    const response = await api.raw("GET", `/events/${id}/body`);
    expect(response.bytes).toEqual(bytes);
    expect(response.headers).toMatchObject({
      "content-type": "application/octet-stream",
      "content-disposition": `attachment; filename="${id}.body"`,
      "x-content-type-options": "nosniff",
    });
  });

  it("says why each route skipped it", async () => {
    const { connection, receiving, api } = await teamWithHistory(t);
    const source = await connection();
    const rules = [{ eventTypes: ["tracker.*"] }, { filter: [{ path: "result.weight", op: "gt", value: 30 }] }, {}];
    const targets = [];
    for (const rule of rules) {
      targets.push((await receiving()).id);
      await api.post("/routes", { connectionId: source.id, destinationId: targets.at(-1), ...rule });
    }
    const event = await api.get(`/events/${await source.post("batch.created", { weight: 2 })}`);
    expect(event.deliveries).toMatchObject([{ destinationId: targets[2] }]);
    expect(Object.fromEntries(event.skippedRoutes.map((one) => [one.destinationId, one.reason]))).toEqual({
      [targets[0]]: expect.stringContaining("tracker.*"),
      [targets[1]]: expect.stringContaining("result.weight gt 30"),
    });
  });
});
