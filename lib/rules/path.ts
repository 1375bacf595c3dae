import { isJsonObject, valueAt, type Json } from "@/lib/base/json";
import { decodeHeader, parseQuery, XML_TEXT, type BodyFormat } from "@/lib/base/payload";
import type { EventView } from "./event-view";
import { ANY_ITEM, parseKeys, splitPath } from "./path-syntax";

/** The most values that one path may select. */
export const MAX_PATH_VALUES = 10_000;

/** The parts of an event that a path can read, apart from its shipments. */
export type Readable = Pick<EventView, "method" | "path" | "headers" | "payload">;

export interface Selection {
  /** Empty if nothing is at the path. There is at most one more than `MAX_PATH_VALUES`. */
  values: Json[];
  /** The values come from a source that has only text, such as a header, a form or XML. */
  onlyText: boolean;
}

const isIndex = (key: string): boolean => /^(0|[1-9]\d*)$/.test(key);

/** Yields the children of an XML element that have this name, with or without a namespace prefix. */
function* xmlChildren(element: Json, name: string): Generator<Json> {
  if (!isJsonObject(element)) {
    if (name === XML_TEXT) yield element;
  } else if (Object.hasOwn(element, name)) {
    yield element[name]!;
  } else {
    for (const key in element) if (key.endsWith(`:${name}`) && !key.startsWith("@")) yield element[key]!;
  }
}

/** Yields what one key of a path selects in `value`. */
function* step(value: Json, key: string | typeof ANY_ITEM, format: BodyFormat): Generator<Json> {
  if (Array.isArray(value)) {
    if (key === ANY_ITEM) yield* value;
    else if (isIndex(key)) yield* value.slice(Number(key), Number(key) + 1);
    else if (format === "xml") for (const element of value) yield* xmlChildren(element, key);
    return;
  }
  const name = key === ANY_ITEM ? "*" : key;
  if (isJsonObject(value) && Object.hasOwn(value, name)) yield value[name]!;
  // XML and forms cannot tell a list of one item from a single value.
  else if (format !== "json" && (name === "*" || name === "0")) yield value;
  else if (format === "xml") yield* xmlChildren(value, name);
}

/** An XML element's value is its text, and each of several elements with one name is a value of its own. */
const xmlValues = (value: Json): Json[] =>
  [value].flat().map((element) => (isJsonObject(element) ? (element[XML_TEXT] ?? element) : element));

/** Returns the values at a path, which has no `$` root, in a parsed document. */
export function valuesAt(root: Json | undefined, path: string, format: BodyFormat): Json[] {
  if (root === undefined) return [];
  // A key that is spelled exactly like the path comes first, even if it has characters that are special in paths.
  const literal = valueAt(root, path);
  let values = literal === undefined ? [root] : [literal];
  for (const key of literal === undefined ? (parseKeys(path) ?? [path]) : []) {
    const next: Json[] = [];
    for (const value of values) {
      for (const child of step(value, key, format)) if (next.push(child) > MAX_PATH_VALUES) return next;
    }
    values = next;
  }
  return format === "xml" ? values.flatMap(xmlValues).slice(0, MAX_PATH_VALUES + 1) : values;
}

/** Splits what follows the token in a request's URL into its path, which is `/` if there is none, and its query. */
export function splitTarget(target = ""): { path: string; query: Record<string, Json> } {
  const [path = ""] = target.split("?", 1);
  return { path: path || "/", query: parseQuery(target.slice(path.length + 1)) ?? {} };
}

function inBody({ payload }: Readable, path: string): Selection {
  const { value, format = "json" } = payload;
  const values = valuesAt(value, path, format);
  if (values.length > 0 || format === "json") return { values, onlyText: format !== "json" };
  // The JSON in a form's `payload` field can be read with or without that field's name in front.
  const direct = valuesAt(payload.embeddedJson, path, "json");
  if (direct.length > 0 || payload.embeddedJson === undefined) return { values: direct, onlyText: false };
  return { values: valuesAt({ payload: payload.embeddedJson }, path, "json"), onlyText: false };
}

/** Returns what is at a path of an event. `$shipment.` paths select nothing here, since they apply to each shipment. */
export function select(event: Readable, path: string): Selection {
  const { root, rest } = splitPath(path);
  const text = (...values: Json[]): Selection => ({ values, onlyText: true });
  switch (root) {
    case "body":
      return inBody(event, rest);
    case "headers": {
      const name = rest.toLowerCase();
      return Object.hasOwn(event.headers, name) ? text(decodeHeader(event.headers[name]!)) : text();
    }
    case "query": {
      const { query } = splitTarget(event.path);
      // A parameter such as `hub.mode` has a dot in its name.
      return Object.hasOwn(query, rest) ? text(query[rest]!) : text(...valuesAt(query, rest, "form"));
    }
    case "path":
      return text(splitTarget(event.path).path);
    case "method":
      return text(event.method ?? "POST");
    case "shipment":
      return text();
  }
}
