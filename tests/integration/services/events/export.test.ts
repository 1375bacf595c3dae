import { describe, expect, it } from "vitest";
import { MIB } from "@/lib/base/limits";
import { exportEvents } from "@/lib/services/events/export";
import { csvRecords } from "@/tests/support/csv";
import { useHub } from "@/tests/support/hub";
import { teamWithHistory } from "@/tests/support/team-with-history";

const t = useHub();

const linesOf = (text: string) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

describe("export", () => {
  it("has every event of the filter once, newest first, over several pages", async () => {
    const { connection, api } = await teamWithHistory(t);
    const source = await connection();
    const ids = await source.postMany(520);
    await source.post("batch.updated");
    await (await (await teamWithHistory(t)).connection()).post();
    const response = await api.raw("GET", "/events/export?type=batch.created");
    expect(response.headers["content-disposition"]).toMatch(/^attachment; filename="hookyard-events-.*\.ndjson"$/);
    expect(linesOf(response.text).map(({ id }) => id)).toEqual(ids.toReversed());
  });

  it.each([
    ["ndjson", linesOf],
    ["csv", csvRecords],
  ])("keeps the bytes and leaves out credentials in %s", async (format, read) => {
    const { connection, api } = await teamWithHistory(t);
    const { postBytes } = await connection();
    const bodies = ['\ufeff{"n":12345678901234567890,\r\n"a":"Zürich"}', "=1+1", "", [0xff, 0, 1]].map((body) =>
      Buffer.from(body as string),
    );
    const sent = {};
    for (const body of bodies) sent[await postBytes(body, { cookie: "hush", "x-trace": "t-1" })] = body;
    const text = (await api.raw("GET", `/events/export?format=${format}`)).text;
    expect(Object.fromEntries(read(text).map((row) => [row.id, Buffer.from(row.body, row.bodyEncoding)]))).toEqual(
      sent,
    );
    expect(text).toContain("t-1");
    expect(text).not.toContain("hush");
  });

  it("keeps a sender's type from being a formula", async () => {
    const { connection, api } = await teamWithHistory(t);
    await (await connection()).post("=SUM(1,2)");
    const response = await api.raw("GET", "/events/export?format=csv");
    expect(response.headers["content-type"]).toBe("text/csv; charset=utf-8");
    expect(csvRecords(response.text)).toMatchObject([{ type: "'=SUM(1,2)", provider: "easypost" }]);
  });

  it("reads a body only when the reader asks for it", async () => {
    const { connection, context, api } = await teamWithHistory(t);
    const source = await connection();
    const ids = [];
    while (ids.length < 3) ids.push(await source.post("batch.created", { label: "x".repeat(1.5 * MIB) }));
    const { chunks } = await exportEvents(context, {});
    expect(linesOf((await chunks.next()).value).map(({ id }) => id)).toEqual([ids[2]]);
    await api.delete(`/events/${ids[1]}`);
    let rest = "";
    for await (const chunk of chunks) rest += chunk;
    expect(linesOf(rest).map(({ id }) => id)).toEqual([ids[0]]);
  });

  it("is in the audit log, without what was searched for", async () => {
    const { api, audited } = await teamWithHistory(t);
    expect((await api.raw("GET", "/events/export?q=a-name&type=batch.created")).text).toBe("");
    expect(await audited("events.exported")).toEqual([
      { subjectId: null, detail: { format: "ndjson", filter: { type: "batch.created", searched: true } } },
    ]);
  });
});
