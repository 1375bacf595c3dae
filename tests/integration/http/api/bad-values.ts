import type { Schema } from "@/lib/http/api/openapi-schemas";

/** A bad value. It is held as JSON text, because `JSON.stringify` cannot write some of them. */
export interface BadValue {
  kind: string;
  json: string;
  /**
   * Whether a field with this schema must refuse the value. Any other value only has to get a response that is not a
   * 5xx.
   */
  refused: boolean;
}

export const choicesOf = (schema): Schema[] => (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];

const OF_TYPE = { string: '"x"', number: "7", boolean: "true", array: "[[]]", object: '{"x":{}}', null: "null" };

const ODD_TEXT = [
  "",
  " ",
  "__proto__",
  "constructor",
  "'; --",
  "%_\\",
  "\u202e\u001b[2J",
  "a\r\nb: c",
  "𝒳".repeat(150),
];
const INVALID_TIMES = ["yesterday", "2026-02-30", "2026-01-01T00:00:00", "99999-01-01T00:00:00Z", "1767225600", "-1"];
const ODD_TIMES = ["0000-01-01T00:00:00Z", "0000-01-01T00:00:00+23:59", "9999-12-31T23:59:59.999999999-23:59"];
const INVALID_CURSORS = ["x", "evt_", `zzz_${"0".repeat(26)}`, `evt_${"0".repeat(26)}.`, "e30=", "..", "[null]"];

const texts = (kind: string, values: string[], refused: boolean): BadValue[] =>
  values.map((value) => ({
    kind: `${kind} ${JSON.stringify(value.slice(0, 40))}`,
    json: JSON.stringify(value),
    refused,
  }));

/** Returns bad values for one field. `longest` is the most text that the request can carry. */
export function badValues(name: string, schema: Schema, longest: number): BadValue[] {
  const choices = choicesOf(schema);
  const types = choices.flatMap(({ type }) => type ?? "any").map((type) => (type === "integer" ? "number" : type));
  const typed = !types.includes("any");
  const has = (type: string) => types.includes(type);
  const numbers = (values: string[], refused: boolean) => values.map((json) => ({ kind: json, json, refused }));
  return [
    ...Object.entries(OF_TYPE).map(([type, json]) => ({ kind: `a ${type}`, json, refused: typed && !has(type) })),
    ...texts("unstorable", ["a\0b", "a\ud800", "\udc00b"], true),
    { kind: "NUL in a key", json: '{"a\\u0000":1}', refused: true },
    { kind: "a prototype", json: '{"__proto__":{"a":1}}', refused: false },
    { kind: "deep nesting", json: "[".repeat(100) + "]".repeat(100), refused: typed },
    { kind: "a huge string", json: `"${"a".repeat(longest)}"`, refused: typed },
    ...(has("array")
      ? [{ kind: "a huge list", json: JSON.stringify(Array(longest / 5).fill("a")), refused: true }]
      : []),
    ...(has("number") || !typed ? numbers(["1e308", "-1e308", "9007199254740991"], typed) : []),
    ...(has("number") || !typed ? numbers(["1e999", "2147483648", "-1", "0", "0.5", "1e-320"], false) : []),
    ...(has("string") || !typed ? texts("odd text", ODD_TEXT, false) : []),
    ...(/^(from|to)$/.test(name) ? [...texts("no time", INVALID_TIMES, true), ...texts("time", ODD_TIMES, false)] : []),
    ...(name === "cursor" ? texts("no cursor", INVALID_CURSORS, true) : []),
  ];
}

export const NOT_AN_OBJECT: (string | Buffer)[] = [
  "{",
  "name=x",
  "[]",
  "null",
  '"x"',
  Buffer.from([0x7b, 0xff, 0x7d]),
  `{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}`,
  JSON.stringify({ a: "a".repeat(2 ** 20) }),
];
