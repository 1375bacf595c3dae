import { describe, expect, it } from "vitest";
import { MAX_FORM_FIELDS } from "@/lib/base/limits";
import { Payload } from "@/lib/base/payload";

const TEXT = '{"city":"Ñuñoa"}';
const FORM = "application/x-www-form-urlencoded";
const wide = (text) => Buffer.from(text, "utf16le");

describe("a JSON body", () => {
  it.each([
    ["UTF-8 without a content type", Buffer.from(TEXT), ""],
    ["UTF-8 whose BOM contradicts its charset", Buffer.from(`\ufeff${TEXT}`), "text/plain; charset=latin1"],
    ["UTF-8 under an unknown charset", Buffer.from(TEXT), "application/json; charset=nonsense"],
    ["UTF-8 that calls itself a form", Buffer.from(TEXT), FORM],
    ["UTF-16LE with a BOM", wide(`\ufeff${TEXT}`), "application/json"],
    ["UTF-16BE with a BOM", wide(`\ufeff${TEXT}`).swap16(), "application/json"],
    ["UTF-16LE without a BOM", wide(TEXT), "application/json"],
    ["UTF-16BE without a BOM", wide(TEXT).swap16(), "application/json"],
    ["Latin-1", Buffer.from(TEXT, "latin1"), 'application/json; Charset="ISO-8859-1"'],
  ])("is read from %s", (_name, bytes, type) => expect(new Payload(bytes, type).value).toEqual({ city: "Ñuñoa" }));

  it("is parsed despite invalid UTF-8", () => {
    expect(new Payload(Buffer.from('{"a":"\xff","b":1}', "latin1")).json).toEqual({ a: "\ufffd", b: 1 });
  });

  it("distinguishes null from invalid JSON", () => {
    expect(["null", "", "{"].map((text) => new Payload(Buffer.from(text)).value)).toEqual([null, undefined, undefined]);
  });
});

describe("a form", () => {
  const read = (text, type = `${FORM}; charset=utf-8`) => new Payload(Buffer.from(text), type).value;

  it("returns a repeated field as a list, and __proto__ as an ordinary field", () => {
    const fields = [
      ["a", ["1", "é +"]],
      ["__proto__", "x"],
    ];
    expect(Object.entries(read("a=1&__proto__=x&a=%C3%A9+%2B"))).toEqual(fields);
  });

  it("needs its content type", () => expect(read("a=1", "text/plain")).toBeUndefined());

  it("is not parsed past the limit of fields", () => {
    const form = (fields) => Array(fields).fill("a=1").join("&");
    expect(read(form(MAX_FORM_FIELDS)).a).toHaveLength(MAX_FORM_FIELDS);
    expect(read(form(MAX_FORM_FIELDS + 1))).toBeUndefined();
  });
});
