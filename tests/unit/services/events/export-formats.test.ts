import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { EXPORT_FORMATS } from "@/lib/services/events/export-formats";
import type { EventDetail } from "@/lib/services/events/view";
import { csvRecords, readCsv } from "@/tests/support/csv";

const { csv, ndjson } = EXPORT_FORMATS;

const eventWith = (text: string) =>
  ({ id: "evt_1", receivedAt: new Date(0), type: text, path: text, headers: { a: text } }) as unknown as EventDetail;
const fileOf = (text: string, body: string | Buffer) => csv.header + csv.line(eventWith(text), Buffer.from(body));
const decoded = (row) => Buffer.from(row.body, row.bodyEncoding);

const awkward = fc.string({ unit: fc.constantFrom(...'=+-@＝ ;,"\t\r\n\0aü\u00a0'), maxLength: 12 });
const bodies = fc.oneof(awkward, fc.uint8Array()).map((body) => Buffer.from(body as string));

describe("an exported event", () => {
  it.each([",", ";", "\t"])("has no cell that starts a formula when the separator is taken to be %j", (separator) => {
    const property = fc.property(awkward, bodies, (text, body) => {
      const cells = readCsv(fileOf(text, body), separator).flat();
      expect(cells.filter((cell) => /^\s*[=+\-@＝]/.test(cell))).toEqual([]);
    });
    fc.assert(property, { seed: 5, numRuns: 1000 });
  });

  it("keeps its body's bytes, or in CSV says that it left them out", () => {
    const property = fc.property(bodies, (body) => {
      expect(decoded(JSON.parse(ndjson.line(eventWith("a"), body)))).toEqual(body);
      const [row] = csvRecords(fileOf("a", body));
      // Only base64 that itself starts with a plus sign has no safe spelling.
      if (body.toString("base64").startsWith("+")) expect(row).toMatchObject({ bodyEncoding: "omitted", body: "" });
      else expect(decoded(row)).toEqual(body);
    });
    fc.assert(property, { seed: 5, numRuns: 1000, examples: [[Buffer.from([0xf8, 0])]] });
  });

  it("stays readable in CSV when it is ordinary", () => {
    const body = '{\n  "city": "Zürich",\n  "@type": "a-b",\n  "delta": -1\n}';
    const file = fileOf("tracker.updated", body);
    expect(file.startsWith("\ufeffid,")).toBe(true);
    expect(csvRecords(file)).toMatchObject([{ type: "tracker.updated", bodyEncoding: "utf8", body }]);
  });

  it("has no cell that is longer than a spreadsheet's", () => {
    expect(csvRecords(fileOf("a", "x".repeat(32_767)))[0].body).toHaveLength(32_767);
    const [row] = csvRecords(fileOf("\\".repeat(20_000), "x".repeat(32_768)));
    expect(row).toMatchObject({ bodyEncoding: "omitted", body: "" });
    expect(row.headers).toHaveLength(32_767);
  });
});
