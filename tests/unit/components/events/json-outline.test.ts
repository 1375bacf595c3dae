import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hexDump } from "@/components/events/body/bytes";
import { firstOpen, isBranch, membersOf, outline, type Span } from "@/components/events/body/json-outline";

/** Writes the document again from its outline alone. */
function compact(text: string, span: Span = outline(text)!): string {
  if (!isBranch(text, span)) return text.slice(span.start, span.end);
  const members = membersOf(text, span, Infinity).members.map(
    (member) => (member.key ? `${text.slice(member.key.start, member.key.end)}:` : "") + compact(text, member),
  );
  return text[span.start] + members.join(",") + text[span.end - 1];
}

describe("the outline of JSON text", () => {
  it("finds every member of any document, however it is spaced", () => {
    const property = fc.property(
      fc.jsonValue({ stringUnit: "binary" }),
      fc.constantFrom("", " ", "\t", "\r\n"),
      (value, space) => {
        expect(compact(space + JSON.stringify(value, null, space) + space)).toBe(JSON.stringify(value));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("keeps digits, repeated keys, the order of keys and escapes as they were sent", () => {
    const text = String.raw`{"b":12345678901234567890123,"2":1.10,"b":1E400,"1":-0,"\"]":"\u0041\\"}`;
    expect(compact(text.replaceAll(",", " ,\n").replaceAll(":", " : "))).toBe(text);
  });

  it.each(["", "{", '{"a":1,}', "<xml/>", "[1] [2]"])("has none for %j", (text) => {
    expect(outline(text)).toBeUndefined();
  });

  it("reads a long branch only as far as it is asked to", () => {
    const text = "[1, 2, 3 ]";
    expect(membersOf(text, outline(text)!, 2)).toMatchObject({ members: [{ start: 1 }, { start: 4 }], more: true });
    expect(membersOf(text, outline(text)!, 3).more).toBe(false);
  });

  it("opens all of a small document at first, and little of a wide or deep one", () => {
    const opened = (text: string) => firstOpen(text, outline(text)!).size;
    expect(opened('{"a":{"b":[1]},"c":[],"d":[{}]}')).toBe(4);
    expect(opened(JSON.stringify(Array(1000).fill(Array(1000).fill(0))))).toBeLessThan(5);
    expect(opened("[".repeat(100_000) + "]".repeat(100_000))).toBe(5);
  });
});

it("dumps bytes as offset, hex and ASCII", () => {
  const bytes = Buffer.from("0123456789abcdef\0\xffHi", "latin1");
  expect(hexDump(bytes, 16, 4096)).toBe(`00000010  ${"00 ff 48 69".padEnd(47)}  ..Hi`);
  expect(hexDump(bytes, 0, 4096).split("\n")).toHaveLength(2);
});
