import { z } from "zod";
import { isJsonObject, type Json } from "@/lib/base/json";
import { decodeHeader, XML_TEXT } from "@/lib/base/payload";
import type { EventView } from "@/lib/rules/event-view";
import { select, splitTarget, valuesAt } from "@/lib/rules/path";
import { joinPath, splitPath } from "@/lib/rules/path-syntax";
import { unifiedShipment } from "@/lib/rules/unified-shipment";

const MAX_PATHS = 300;
const MAX_PATH_LENGTH = 100;
const MAX_VALUES_PER_PATH = 10;
const MAX_VALUE_LENGTH = 100;
/** How many items of a list, and how many values of one body, are looked at. */
const MAX_ITEMS = 10;
const MAX_VALUES_PER_EVENT = 2000;

const scalar = z.union([z.string(), z.number(), z.boolean(), z.null()]);
type Scalar = z.output<typeof scalar>;

export const suggestionsView = z.object({
  paths: z.array(z.string()).describe("Some of the paths in these events' bodies, to help with writing a filter."),
  suggestions: z
    .array(z.object({ path: z.string(), values: z.array(scalar) }))
    .describe("Paths in these events' bodies, headers and URLs, each with some of the values that it has."),
  missingPaths: z.array(z.string()).describe("The paths of the rules that none of these events has."),
});

/** Yields each value in a document with its path. `listKey` is how the path names the items of a list. */
function* valuesIn(value: Json, path: string, listKey: "*" | "0"): Generator<[string, Scalar]> {
  if (path.length > MAX_PATH_LENGTH) return;
  if (Array.isArray(value)) {
    const items = value.slice(0, listKey === "*" ? MAX_ITEMS : 1);
    const endsHere = items.length === 0 || (listKey === "0" && !isJsonObject(items[0]));
    if (endsHere && path) return yield [path, null];
    for (const item of items) yield* valuesIn(item, path ? `${path}.${listKey}` : listKey, listKey);
  } else if (isJsonObject(value)) {
    for (const key of Object.keys(value).slice(0, MAX_PATHS)) {
      if (/\p{Cc}/u.test(key)) continue;
      yield* valuesIn(value[key]!, key === XML_TEXT && path ? path : joinPath(path, key), listKey);
    }
  } else if (path) {
    yield [path, value];
  }
}

function* valuesInRequest({ method = "POST", path: target, headers }: EventView): Generator<[string, Scalar]> {
  const { path, query } = splitTarget(target);
  yield ["$method", method];
  yield ["$path", path];
  yield* valuesIn(query, "$query", "*");
  for (const [name, value] of Object.entries(headers)) yield [`$headers.${name}`, decodeHeader(value)];
}

/** Collects the distinct short values of each path, for at most `MAX_PATHS` paths. */
function collect(sources: Iterable<[string, Scalar]>[]): Map<string, Set<Scalar>> {
  const found = new Map<string, Set<Scalar>>();
  for (const source of sources) {
    let count = 0;
    for (const [path, value] of source) {
      if (++count > MAX_VALUES_PER_EVENT) break;
      if (!found.has(path) && found.size < MAX_PATHS) found.set(path, new Set());
      const values = found.get(path);
      const isUseful = value !== null && value !== "" && String(value).length <= MAX_VALUE_LENGTH;
      if (values && isUseful && values.size < MAX_VALUES_PER_PATH) values.add(value);
    }
  }
  return found;
}

function hasPath(event: EventView, path: string): boolean {
  const { root, rest } = splitPath(path);
  if (root !== "shipment") return select(event, path).values.length > 0;
  return event.shipments().some((report) => valuesAt(unifiedShipment(report), rest, "json").length > 0);
}

/** Returns what the editor suggests from these events, and which of `usedPaths` is in none of them. */
export function suggestFrom(events: EventView[], usedPaths: string[]): z.output<typeof suggestionsView> {
  const inBodies = (listKey: "*" | "0") =>
    collect(events.map(({ payload }) => valuesIn(payload.fields ?? null, "", listKey)));
  const isMissing = (path: string) => events.length > 0 && !events.some((event) => hasPath(event, path));
  return {
    paths: [...inBodies("0").keys()],
    suggestions: [...inBodies("*"), ...collect(events.map(valuesInRequest))].map(([path, values]) => ({
      path,
      values: [...values],
    })),
    missingPaths: [...new Set(usedPaths)].filter(isMissing),
  };
}
