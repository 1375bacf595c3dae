import { execFileSync, spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Payload } from "@/lib/base/payload";
import { pythonSortedJson } from "@/lib/providers/schemes/python-json";
import { MAX_RESERIALISED_VALUES } from "@/lib/providers/schemes/reserialised";
import { anyJson, pathsIn, replaced, SEEDED } from "./arbitraries";
import { bytesOf, hmac, inbound, KEY, outcome, configured, SECONDS } from "./requests";

const inHeader = (name) => (text) => ({ [name]: hmac(text) });
const SIGNERS = {
  fourvenues: inHeader("x-webhook-signature"),
  vindral: inHeader("x-signature"),
  shiptriage: inHeader("x-shiptriage-signature"),
  expresstrack: inHeader("x-expresstrack-signature"),
  chidori: (text) => ({
    "x-webhook-signature": `t=${SECONDS},v1=${hmac(Buffer.concat([`${SECONDS}.`, text].map(bytesOf)))}`,
  }),
  "duty-pro": inHeader("x-dutypro-signature"),
};

function sortedCompactly(value) {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(sortedCompactly)}]`;
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${sortedCompactly(value[key])}`)}}`;
}

describe.each(Object.keys(SIGNERS))("%s", (id) => {
  const write = id === "duty-pro" ? sortedCompactly : JSON.stringify;
  const send = (body, signed, headers) =>
    outcome(configured(id), inbound(body, { ...SIGNERS[id](signed), ...headers }));

  it("accepts any formatting of what was signed, and returns the signed form for deduplication", () => {
    const property = fc.property(anyJson, fc.constantFrom("", "\ufeff"), (value, mark) => {
      const body = mark + JSON.stringify(value, null, "\t").replaceAll("\n", "\r\n").replaceAll("/", "\\/");
      const result = configured(id).verify(inbound(body, SIGNERS[id](write(value))), [KEY]);
      expect(result).toMatchObject({ ok: true, signedBody: Buffer.from(write(value)) });
    });
    fc.assert(property, SEEDED);
  });

  it("refuses a change at any depth", () => {
    const property = fc.property(anyJson, (value) => {
      for (const path of pathsIn(value)) {
        expect(send(replaced(value, path, "not what was signed"), write(value))).toBe("signature_invalid");
      }
    });
    fc.assert(property, SEEDED);
  });

  it.each([
    ["a duplicate key", '{"a":"unsigned","a":1}', '{"a":1}'],
    ["a duplicate key in another spelling", '{"b":[{"\\u0061":{"x":2},"a":1}]}', '{"b":[{"a":1}]}'],
    ["an integer past 2^53", '{"a":9007199254740993}', '{"a":9007199254740992}'],
    ["a number in place of its text", '{"a":9007199254740993}', '{"a":"9007199254740993"}'],
    ["digits that a double drops", '{"a":0.10000000000000000001}', '{"a":0.1}'],
    ["a number that overflows", '{"a":1e999}', '{"a":null}'],
    ["a number that underflows", '{"a":1e-999}', '{"a":0}'],
    ["the sign of zero", '{"a":-0}', '{"a":0}'],
    ["broken bytes", Buffer.from('{"a":"\xff"}', "latin1"), '{"a":"\ufffd"}'],
    ["text after the document", '{"a":1}{"b":2}', '{"a":1}'],
  ])("rejects an unsigned change made through %s", (_name, body, signed) => {
    expect(send(body, signed)).toBe("signature_invalid");
    expect(send(body, body)).toBe("ok");
  });

  it("passes other spellings of a number, and other encodings of a text", () => {
    expect(send('{"a":1.0,"b":1E2,"c":0.50}', '{"a":1,"b":100,"c":0.5}')).toBe("ok");
    expect(send(Buffer.from('\ufeff{"a":"é"}', "utf16le"), '{"a":"é"}')).toBe("ok");
    const latin = { "content-type": "application/json; charset=windows-1252" };
    expect(send(Buffer.from('{"a":"é\x80"}', "latin1"), '{"a":"é€"}', latin)).toBe("ok");
  });

  it("rejects added bytes that decode to nothing", () => {
    const shifting = { "content-type": "application/json; charset=iso-2022-jp" };
    expect(send('{"a": "\x1b(Bb"}', '{"a":"b"}', shifting)).toBe("signature_invalid");
  });

  it("tries other forms up to a number of values, and the bytes at any size", () => {
    const list = (values) => JSON.stringify(Array(values - 1).fill(0));
    const [largest, larger] = [list(MAX_RESERIALISED_VALUES), list(MAX_RESERIALISED_VALUES + 1)];
    expect(send(` ${largest}`, largest)).toBe("ok");
    expect(send(` ${larger}`, larger)).toBe("signature_invalid");
    expect(send(larger, larger)).toBe("ok");
  });
});

it("does not re-serialise for a vendor that signs bytes", () => {
  const request = inbound('{ "a": 1 }', { "x-varmo-signature": hmac('{"a":1}') });
  expect(outcome(configured("varmo"), request)).toBe("signature_invalid");
});

describe("Python's form", () => {
  const ours = (text) => pythonSortedJson.of(new Payload(Buffer.from(text)))?.toString();
  const hasPython = spawnSync("python3", ["-c", "import json"]).status === 0;

  function python(texts) {
    const script = `import json, sys
for line in sys.stdin.buffer: print(json.dumps(json.loads(line.decode()), sort_keys=True))`;
    return execFileSync("python3", ["-c", script], { input: texts.join("\n"), encoding: "utf8" })
      .trimEnd()
      .split(/\r?\n/);
  }

  /** Each pair is a body and what Python 3.11 wrote for it. */
  const RECORDED = [
    ['{"b":[1,{"d":null,"c":true}],"a":{},"B":[]}', '{"B": [], "a": {}, "b": [1, {"c": true, "d": null}]}'],
    ['{"9":1,"10":2}', '{"10": 2, "9": 1}'],
    ['{"📦":1,"\\uffff":2,"\\ud800":3}', '{"\\ud800": 3, "\\uffff": 2, "\\ud83d\\udce6": 1}'],
    ['["é\\/\\u007f\\u001F\\n"]', '["\\u00e9/\\u007f\\u001f\\n"]'],
    ["[1.0,1e2,1e15,1e16,0.0001,0.00001,-0.0]", "[1.0, 100.0, 1000000000000000.0, 1e+16, 0.0001, 1e-05, -0.0]"],
    ["[123456789012345678901234567890]", "[123456789012345678901234567890]"],
  ];

  it.each(RECORDED)("of %s passes for Duty Pro", (body, written) => {
    expect(ours(body)).toBe(written);
    expect(outcome(configured("duty-pro"), inbound(body, SIGNERS["duty-pro"](written)))).toBe("ok");
  });

  it.skipIf(!hasPython)("equals json.dumps on made-up documents (needs python3)", () => {
    const float = fc.tuple(fc.integer(), fc.nat(9999), fc.integer({ min: -25, max: 25 }));
    const texts = [
      ...RECORDED.map(([body]) => body),
      ...fc.sample(anyJson, { ...SEEDED, numRuns: 2000 }).map((value) => JSON.stringify(value)),
      ...fc.sample(float, { ...SEEDED, numRuns: 1000 }).map(([whole, part, power]) => `[${whole}.${part}E${power}]`),
    ];
    expect(texts.map(ours)).toEqual(python(texts));
  });
});
