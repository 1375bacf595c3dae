import { describe, expect, it } from "vitest";
import { MAX_FORM_FIELDS, MAX_XML_BYTES } from "@/lib/base/limits";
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

const parse = (body, type = "") => new Payload(Buffer.from(body, "latin1"), type);

describe("a form's charset", () => {
  it.each([
    ["a field", "charset=windows-1252&name=J%F6rg+%80", FORM],
    ["a browser's field", "name=J%F6rg+%80&_charset_=windows-1252", `${FORM}; charset=utf-8`],
    ["the content type", "name=J%F6rg+%80", `${FORM}; charset=windows-1252`],
    ["the content type, with bytes that are not escaped", "name=J\xf6rg+\x80", `${FORM}; charset=ISO-8859-1`],
    ["nothing, since the value is plainly UTF-8", "name=J%C3%B6rg+%E2%82%AC", `${FORM}; charset=ISO-8859-1`],
    ["the content type, if the field names none", "charset=yes&name=J%F6rg+%80", `${FORM}; charset=windows-1252`],
    ["nothing, since the name is unknown", "charset=none&name=J%C3%B6rg+%E2%82%AC", FORM],
  ])("comes from %s", (_, body, type) => expect(parse(body, type).value.name).toBe("Jörg €"));
});

describe("a multipart form", () => {
  const TYPE = 'multipart/form-data; boundary="b 1"';
  const part = (disposition, content, more = "") =>
    `--b 1\r\nContent-Disposition: form-data; ${disposition}\r\n${more}\r\n${content}\r\n`;
  const END = "--b 1--\r\n";

  it("has its fields in their charsets, and a description of each file", () => {
    const body = [
      "A preamble.\r\n",
      part('name="city"', "K\xc3\xb6ln"),
      part('name="city"', "K\xf6ln", "Content-Type: text/plain; charset=iso-8859-1\r\n"),
      part("name=__proto__", ""),
      part('name="label"; filename="a.pdf"', "\0\xff\r\n", "Content-Type: application/pdf\r\n"),
      END,
    ];
    expect(JSON.stringify(parse(body.join(""), TYPE).value)).toBe(
      '{"city":["Köln","Köln"],"__proto__":"","label":{"filename":"a.pdf","contentType":"application/pdf","size":4}}',
    );
  });

  it.each([
    ["UTF-8", "voil\xc3\xa0"],
    ["Latin-1", "voil\xe0"],
  ])("is read with a name and a file name in %s", (_, name) => {
    const body = part(`name="${name}"`, "1") + part(`name="label"; filename="${name}.pdf"`, "\xff") + END;
    expect(parse(body, TYPE).value).toMatchObject({ voilà: "1", label: { filename: "voilà.pdf", size: 1 } });
  });

  it("has each field in the charset that a `charsets` field gives it", () => {
    const charsets = part('name="charsets"', '{"subject":"UTF-8","text":"iso-8859-2"}');
    const body = part('name="subject"', "\xc5\x81\xc3\xb3d\xc5\xba") + part('name="text"', "\xa3\xf3d\xbc");
    expect(parse(body + charsets + END, TYPE).value).toMatchObject({ subject: "Łódź", text: "Łódź" });
  });

  it("is not read when it is cut short, has no boundary or has too many parts", () => {
    const field = part('name="a"', "1");
    expect(parse(field + END, TYPE).value).toEqual({ a: "1" });
    expect(parse(field, TYPE).value).toBeUndefined();
    expect(parse(field + END, "multipart/form-data").value).toBeUndefined();
    expect(parse(field.repeat(MAX_FORM_FIELDS + 1) + END, TYPE).value).toBeUndefined();
  });
});

describe("XML", () => {
  it("is read from its root element, as text, in the encoding that it declares", () => {
    const body = `<?xml version="1.0" encoding="ISO-8859-1"?>\n<!-- note --><order id="007"><city>K\xf6ln</city>
      <n>007</n><n>&#246; &amp;lt; &#x20AC;</n><raw><![CDATA[<b>&amp;]]></raw><none/></order>`;
    expect(parse(body, FORM).value).toEqual({
      order: { "@id": "007", city: "Köln", n: ["007", "ö &lt; €"], raw: "<b>&amp;", none: "" },
    });
    expect(new Payload(Buffer.from("<a>ö</a>", "utf16le")).value).toEqual({ a: "ö" });
  });

  it("is read in the encoding that it declares after a blank line", () => {
    expect(parse('\r\n<?xml version="1.0" encoding="ISO-8859-1"?><a>K\xf6ln</a>').value).toEqual({ a: "Köln" });
  });

  it("keeps elements whose names mean something in JavaScript", () => {
    const body = '<a><prototype/><constructor id="1">x</constructor><valueOf>1</valueOf><valueOf n="2"/></a>';
    expect(JSON.stringify(parse(body).value)).toBe(
      '{"a":{"prototype":"","constructor":{"#text":"x","@id":"1"},"valueOf":["1",{"@n":"2"}]}}',
    );
  });

  it("has no limit on escaped characters", () => {
    expect(parse(`<a>${"&amp;".repeat(50_000)}</a>`).value.a).toBe("&".repeat(50_000));
  });

  it.each([
    ["is not well-formed", "<a><b></a>"],
    ["declares an entity", '<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>'],
    ["is nested too deeply", `${"<a>".repeat(200)}${"</a>".repeat(200)}`],
    ["is too large", `<a>${"x".repeat(MAX_XML_BYTES)}</a>`],
  ])("is not read when it %s", (_, body) => expect(parse(body, "text/xml").value).toBeUndefined());

  it("cannot change a prototype", () => {
    const { a } = parse("<a><__proto__><polluted>1</polluted></__proto__></a>").value;
    expect([Object.keys(a), a.polluted, {}.polluted]).toEqual([["__proto__"], undefined, undefined]);
  });
});

it("a form's fields include those of the JSON in its payload", () => {
  const { value, fields } = parse(`a=1&payload=${encodeURIComponent('{"a":2,"b":3}')}`, FORM);
  expect([Object.keys(value), fields]).toEqual([["a", "payload"], { ...value, b: 3 }]);
});
