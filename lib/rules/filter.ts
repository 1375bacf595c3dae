import { valueAt, type Json } from "@/lib/base/json";
import { safeLabel, truncate } from "@/lib/base/text";
import { order, same } from "./compare";
import type { EventView } from "./event-view";
import { splitPath, type Condition } from "./filter-schema";
import { matchesGlob } from "./glob";
import { unifiedShipment } from "./unified-shipment";

export { eventTypesSchema, filterSchema, OPERATORS, type Condition } from "./filter-schema";

type Filtered = Pick<EventView, "type" | "headers" | "payload" | "shipments">;

const MAX_QUOTE_LENGTH = 80;

function holds({ op, value }: Condition, found: Json | undefined, onlyText: boolean): boolean {
  switch (op) {
    case "exists":
      return (found !== undefined) === (value !== false);
    case "eq":
      return same(found, value, onlyText);
    case "ne":
      return !same(found, value, onlyText);
    case "in":
      return Array.isArray(value) && value.some((item) => same(found, item, onlyText));
    case "contains":
      if (Array.isArray(found)) return found.some((item) => same(item, value, onlyText));
      return typeof found === "string" && value !== null && found.includes(String(value));
    case "gt":
      return order(found, value) > 0;
    case "lt":
      return order(found, value) < 0;
  }
}

function quote({ path, op, value }: Condition): string {
  const operand = value === undefined ? "" : ` ${truncate(JSON.stringify(value), MAX_QUOTE_LENGTH)}`;
  return safeLabel(`${truncate(path, MAX_QUOTE_LENGTH)} ${op}${operand}`);
}

const unmet = (condition: Condition) => `The condition ${quote(condition)} does not hold.`;

function whyNoShipment(conditions: Condition[], event: Filtered): string | undefined {
  let candidates = event.shipments().map(unifiedShipment);
  const count = candidates.length;
  for (const condition of conditions) {
    if (count === 0) {
      if (condition.op === "exists" && condition.value === false) continue;
      return `The condition ${quote(condition)} needs a shipment, but the event has none.`;
    }
    const { rest } = splitPath(condition.path);
    candidates = candidates.filter((shipment) => holds(condition, valueAt(shipment, rest), true));
    if (candidates.length > 0) continue;
    return count === 1 ? unmet(condition) : `No shipment meets all conditions up to ${quote(condition)}.`;
  }
  return undefined;
}

/**
 * Returns why a route skips an event, or undefined if the route takes it. The reason quotes the rule, and never the
 * payload.
 */
export function whySkipped(
  { eventTypes, filter }: { eventTypes: string[] | null; filter: Condition[] | null },
  event: Filtered,
): string | undefined {
  if (eventTypes?.length && !eventTypes.some((pattern) => matchesGlob(pattern, event.type))) {
    return `The event's type does not match ${safeLabel(eventTypes.join(", "), 2 * MAX_QUOTE_LENGTH)}.`;
  }
  const shipmentConditions: Condition[] = [];
  for (const condition of filter ?? []) {
    const { root, rest } = splitPath(condition.path);
    if (root === "shipment") {
      shipmentConditions.push(condition);
    } else if (root === "headers") {
      const name = rest.toLowerCase();
      const found = Object.hasOwn(event.headers, name) ? event.headers[name] : undefined;
      if (!holds(condition, found, true)) return unmet(condition);
    } else if (!holds(condition, valueAt(event.payload.value, rest), event.payload.json === undefined)) {
      return unmet(condition);
    }
  }
  if (shipmentConditions.length === 0) return undefined;
  try {
    return whyNoShipment(shipmentConditions, event);
  } catch {
    // This runs while the event is being received, and an error in reading a payload must never fail the request.
    return "The event's shipments could not be read.";
  }
}
