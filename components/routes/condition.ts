import { isJsonObject, parseJson, type Json } from "@/lib/base/json";
import type { Comparison, Condition } from "@/lib/rules/filter";

type Scalar = Exclude<Json, object>;

/** The operators that the editor offers, with their labels. `missing` is saved as `exists` with the value false. */
export const TESTS = {
  eq: "is",
  ne: "is not",
  in: "is one of",
  contains: "contains",
  starts_with: "starts with",
  ends_with: "ends with",
  gt: "is greater than",
  gte: "is at least",
  lt: "is less than",
  lte: "is at most",
  exists: "is present",
  missing: "is missing",
} as const;

/** A condition as the user typed it in the editor. */
export interface ConditionRow {
  path: string;
  test: keyof typeof TESTS;
  text: string;
  /** True if this row is an alternative to the row above it, so that one of them must hold. */
  or?: boolean;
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
export function writeValue(value: Json): string {
  const bare = typeof value === "string" && /^[^",\p{Cc}]+$/u.test(value) && readValue(value) === value;
  return bare ? value : JSON.stringify(value);
}

export function toCondition({ path: typed, test, text }: ConditionRow): Comparison & { value?: Scalar | Scalar[] } {
  const path = typed.trim();
  if (test === "exists") return { path, op: "exists" };
  if (test === "missing") return { path, op: "exists", value: false };
  return { path, op: test, value: test === "in" ? readList(text) : readValue(text) };
}

/** Splits the rows into the filter's conditions: each row with the alternatives that follow it. */
function groupsOf(rows: ConditionRow[]): ConditionRow[][] {
  const groups: ConditionRow[][] = [];
  for (const row of rows) {
    if (row.or && groups.length > 0) groups.at(-1)!.push(row);
    else groups.push([row]);
  }
  return groups;
}

export const toFilter = (rows: ConditionRow[]): Condition[] =>
  groupsOf(rows).map((group) => (group.length > 1 ? { any: group.map(toCondition) } : toCondition(group[0]!)));

/** Returns the name that the service's errors give to each row, such as `filter.1.any.0`. */
export const rowNames = (rows: ConditionRow[]): string[] =>
  groupsOf(rows).flatMap((group, index) =>
    group.length > 1 ? group.map((_, place) => `filter.${index}.any.${place}`) : `filter.${index}`,
  );

/**
 * Returns an error for the first empty path or value. The service would reject it too, but its message would use the
 * API's field names.
 */
export function firstEmptyField(rows: ConditionRow[]): { field: string; message: string } | undefined {
  for (const [index, { path, test, text }] of rows.entries()) {
    const part = path.trim() === "" ? "path" : takesValue(test) && text.trim() === "" ? "value" : undefined;
    if (part) return { field: `${rowNames(rows)[index]}.${part}`, message: `Condition ${index + 1} needs a ${part}.` };
  }
}

/** Returns the index of the first row that a reason for skipping an event quotes, or -1. */
export const rowQuotedIn = (reason: string, rows: ConditionRow[]): number =>
  rows.map(toCondition).findIndex(({ path, op }) => reason.replace("(", "").includes(` ${path} ${op} `));

export function toRow({ path, op, value = null }: Comparison): ConditionRow {
  if (op === "exists") return { path, test: value === false ? "missing" : "exists", text: "" };
  return { path, test: op, text: (op === "in" && Array.isArray(value) ? value : [value]).map(writeValue).join(", ") };
}

/** A group within a group is flattened, which does not change its meaning. */
const alternativesOf = (condition: Condition): Comparison[] =>
  "any" in condition ? condition.any.flatMap(alternativesOf) : [condition];

export const toRows = (filter: Condition[]): ConditionRow[] =>
  filter.flatMap((condition) => alternativesOf(condition).map((each, place) => ({ ...toRow(each), or: place > 0 })));

export function conditionInWords(condition: Condition): string {
  const words = toRows([condition]).map(({ path, test, text }) => `${path} ${TESTS[test]} ${text}`.trimEnd());
  return words.length > 1 ? `(${words.join(" or ")})` : words.join();
}
