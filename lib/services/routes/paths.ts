import { isJsonObject, type Json } from "@/lib/base/json";
import type { EventView } from "@/lib/rules/event-view";

const MAX_PATHS = 200;
const MAX_PATH_LENGTH = 100;

/**
 * Yields the dotted paths of the values in a payload. Only the first item of a list is followed. A key that contains a
 * dot cannot be written in a path, and is skipped.
 */
function* pathsIn(value: Json | undefined, path: string): Generator<string> {
  if (path.length > MAX_PATH_LENGTH) return;
  if (Array.isArray(value) && isJsonObject(value[0])) {
    yield* pathsIn(value[0], path ? `${path}.0` : "0");
  } else if (isJsonObject(value)) {
    for (const key of Object.keys(value).slice(0, MAX_PATHS)) {
      if (/^[^.\p{Cc}]+$/u.test(key)) yield* pathsIn(value[key], path ? `${path}.${key}` : key);
    }
  } else if (path) {
    yield path;
  }
}

/** Returns paths that a filter could use on these events. */
export function suggestPaths(events: EventView[]): string[] {
  const paths = new Set<string>();
  for (const { payload } of events) {
    for (const path of pathsIn(payload.value, "")) {
      if (paths.add(path).size === MAX_PATHS) return [...paths];
    }
  }
  return [...paths];
}
