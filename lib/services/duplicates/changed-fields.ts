import type { Json } from "@/lib/base/json";
import { safeLabel } from "@/lib/base/text";
import type { ChangedField } from "./view";

const MAX_FIELDS = 10;
const MAX_TEXT_LENGTH = 200;

type Container = Record<string, Json>;

const isContainer = (value: Json | undefined) => typeof value === "object" && value !== null;
const childOf = (container: Container, key: string) => (Object.hasOwn(container, key) ? container[key] : undefined);
const shown = (value: Json | undefined) =>
  value === undefined ? null : safeLabel(JSON.stringify(value), MAX_TEXT_LENGTH);

/** Compares the parsed bodies of an event and its duplicate, and returns the first few values that differ. */
export function changedFields(event: Json, duplicate: Json): ChangedField[] {
  const changes: ChangedField[] = [];
  function compare(path: string[], one: Json | undefined, other: Json | undefined): void {
    if (changes.length === MAX_FIELDS || one === other) return;
    if (isContainer(one) && isContainer(other) && Array.isArray(one) === Array.isArray(other)) {
      for (const key of new Set([...Object.keys(one), ...Object.keys(other)])) {
        compare([...path, key], childOf(one as Container, key), childOf(other as Container, key));
      }
    } else {
      changes.push({ path: safeLabel(path.join("."), MAX_TEXT_LENGTH), event: shown(one), duplicate: shown(other) });
    }
  }
  compare([], event, duplicate);
  return changes;
}
