import { isJsonObject, parseJson, type Json } from "@/lib/base/json";
import type { Condition } from "@/lib/rules/filter";

type Scalar = Exclude<Json, object>;

/** The operators that the editor offers, with their labels. `missing` is saved as `exists` with the value false. */
export const TESTS = {
  eq: "is",
  ne: "is not",
  in: "is one of",
  contains: "contains",
  gt: "is greater than",
  lt: "is less than",
  exists: "is present",
  missing: "is missing",
} as const;

/** A condition as the user typed it in the editor. */
export interface ConditionRow {
  path: string;
  test: keyof typeof TESTS;
  text: string;
}

export const takesValue = (test: ConditionRow["test"]): boolean => test !== "exists" && test !== "missing";

/**
 * Reads a JSON scalar as that value, and anything else as a string: `42` is a number, while `"42"` and `0042` are
 * strings.
 */
function readScalar(typed: string): Scalar {
  const text = typed.trim();
  const value = parseJson(text);
  return value === undefined || Array.isArray(value) || isJsonObject(value) ? text : value;
}

function readValue(text: string): Scalar | Scalar[] {
  const list = parseJson(text);
  const isFlat = Array.isArray(list) && list.every((item) => item === null || typeof item !== "object");
  return isFlat ? list : readScalar(text);
}

/** Reads a list of values, splitting at the commas that are outside quotes. */
const readList = (text: string): Scalar[] =>
  (text.match(/(?:"(?:[^"\\]|\\.)*"|[^,])+/g) ?? []).filter((item) => item.trim() !== "").map(readScalar);

/** Formats a value for the editor. A string is left unquoted only if `readValue` would read it back unchanged. */
function writeValue(value: Json): string {
  const bare = typeof value === "string" && /^[^",\p{Cc}]+$/u.test(value) && readValue(value) === value;
  return bare ? value : JSON.stringify(value);
}

export function toCondition({ path: typed, test, text }: ConditionRow): Condition & { value?: Scalar | Scalar[] } {
  const path = typed.trim();
  if (test === "exists") return { path, op: "exists" };
  if (test === "missing") return { path, op: "exists", value: false };
  return { path, op: test, value: test === "in" ? readList(text) : readValue(text) };
}

/**
 * Returns an error for the first empty path or value. The service would reject it too, but its message would use the
 * API's field names.
 */
export function firstEmptyField(rows: ConditionRow[]): { field: string; message: string } | undefined {
  for (const [index, { path, test, text }] of rows.entries()) {
    const part = path.trim() === "" ? "path" : takesValue(test) && text.trim() === "" ? "value" : undefined;
    if (part) return { field: `filter.${index}.${part}`, message: `Condition ${index + 1} needs a ${part}.` };
  }
}

export function toRow({ path, op, value = null }: Condition): ConditionRow {
  if (op === "exists") return { path, test: value === false ? "missing" : "exists", text: "" };
  return { path, test: op, text: (op === "in" && Array.isArray(value) ? value : [value]).map(writeValue).join(", ") };
}

export function conditionInWords(condition: Condition): string {
  const { path, test, text } = toRow(condition);
  return `${path} ${TESTS[test]} ${text}`.trimEnd();
}
