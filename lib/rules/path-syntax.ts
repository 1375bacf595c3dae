import { SHIPMENT_FIELDS } from "./unified-shipment";

/** What `*` stands for in a path. */
export const ANY_ITEM = Symbol("any item");

export type PathRoot = "body" | "headers" | "query" | "path" | "method" | "shipment";

/** Splits a path into its root, which is the body unless the path starts with a name such as `$headers`, and the rest. */
export function splitPath(path: string): { root: PathRoot; rest: string } {
  const [prefix, root] = /^\$(headers|query|path|method|shipment)(?:\.|$|(?=\["))/i.exec(path) ?? [];
  if (!prefix || !root) return { root: "body", rest: path };
  return { root: root.toLowerCase() as PathRoot, rest: path.slice(prefix.length) };
}

/**
 * One key: a quoted name in brackets, or a plain name up to the next dot or quoted name. Other brackets belong to the
 * name, as in the form field `data[email]`.
 */
const KEY = /\.?\[("(?:[^"\\]|\\.)*")\]|(?:^|\.)((?:(?!\["(?:[^"\\]|\\.)*"\])[^.])+)/y;

/** Splits `items.*.sku` or `fields["a.b"]` into its keys. Returns undefined if the path is malformed. */
export function parseKeys(path: string): (string | typeof ANY_ITEM)[] | undefined {
  if (path === "" || path.startsWith(".")) return undefined;
  const keys: (string | typeof ANY_ITEM)[] = [];
  for (KEY.lastIndex = 0; KEY.lastIndex < path.length;) {
    const [, quoted, plain] = KEY.exec(path) ?? [];
    if (plain !== undefined) keys.push(plain === "*" ? ANY_ITEM : plain);
    else if (quoted !== undefined) keys.push(quoted.slice(1, -1).replace(/\\(.)/g, "$1"));
    else return undefined;
  }
  return keys;
}

/** Returns the path of `key` within the value at `path`, quoting the key if it needs that. */
export function joinPath(path: string, key: string): string {
  const isPlain = key !== "" && key !== "*" && !/\.|\["/.test(key) && (path !== "" || !key.startsWith("$"));
  if (isPlain) return path === "" ? key : `${path}.${key}`;
  return `${path}["${key.replace(/["\\]/g, "\\$&")}"]`;
}

/** Returns what is wrong with a path, as a sentence for the user, or undefined if it can be used. */
export function pathProblem(path: string): string | undefined {
  const { root, rest } = splitPath(path);
  if (root === "headers") return rest ? undefined : "Name the header, as in $headers.x-topic.";
  if (root === "query" && rest === "") return "Name the query parameter, as in $query.shop.";
  if (root === "path" || root === "method") return rest ? `$${root} is text, so nothing can follow it.` : undefined;
  if (root === "shipment" && !SHIPMENT_FIELDS.some((field) => field === rest.split(".", 1)[0])) {
    return `$shipment. must be followed by one of ${SHIPMENT_FIELDS.join(", ")}.`;
  }
  if (path.startsWith("$.")) return "Write a path in the body without $. at the start, as in data.status.";
  const isLiteral = !rest.split(".").includes("");
  if (isLiteral || parseKeys(rest)) return undefined;
  return 'A path is names joined by dots, as in data.items.0.sku, items.*.sku or fields["a.b"].';
}
