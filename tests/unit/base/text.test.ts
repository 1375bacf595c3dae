import { validateHeaderValue } from "node:http";
import fc from "fast-check";
import { expect, it } from "vitest";
import { headerSafe, safeLabel, storable, truncate } from "@/lib/base/text";

const awkward = fc.string({ unit: fc.constantFrom("a", " ", "\0", "\r", "\n", "é", "\ud800", "\udc00", "📦") });
const always = (check) => fc.assert(fc.property(awkward, fc.integer({ min: 1, max: 12 }), check), { seed: 7 });

it("truncates to the limit, without splitting a character", () => {
  expect([truncate("abc", 3), truncate("abcd", 3), truncate("a📦b", 3)]).toEqual(["abc", "ab…", "a…"]);
});

it("makes any text storable", () => {
  expect(storable("a\0📦\ud800")).toBe("a\ufffd📦\ufffd");
  always((text, max) => {
    expect(storable(text, max)).not.toMatch(/[\0\p{Cs}]/u);
    expect(storable(text, max).length).toBeLessThanOrEqual(max);
  });
});

it("escapes a label's control characters, within its length limit", () => {
  expect(safeLabel("a\0\n📦\ud800")).toBe("a\\u0000\\u000a📦\\ud800");
  always((text, max) => {
    expect(safeLabel(text, max)).not.toMatch(/[\p{Cc}\p{Cs}]/u);
    expect(safeLabel(text, max).length).toBeLessThanOrEqual(max);
  });
});

it("makes any text a header's value that can be decoded again", () => {
  expect(headerSafe("order paid/1")).toBe("order paid/1");
  always((text) => {
    const value = headerSafe(text);
    expect(() => validateHeaderValue("name", value)).not.toThrow();
    expect(decodeURIComponent(value.trim())).toBe(text.toWellFormed());
  });
});
