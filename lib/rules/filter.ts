import type { Json, JsonObject } from "@/lib/base/json";
import { safeLabel, truncate } from "@/lib/base/text";
import { order, same } from "./compare";
import type { EventView } from "./event-view";
import { comparisonsIn, type Comparison, type Condition } from "./filter-schema";
import { matchesGlob } from "./glob";
import { MAX_PATH_VALUES, select, valuesAt, type Readable, type Selection } from "./path";
import { splitPath } from "./path-syntax";
import { unifiedShipment } from "./unified-shipment";

export {
  comparisonsIn,
  eventTypesSchema,
  filterSchema,
  OPERATORS,
  pathSchema,
  type Comparison,
  type Condition,
} from "./filter-schema";

type Filtered = Readable & Pick<EventView, "type" | "shipments">;

const MAX_QUOTE_LENGTH = 80;

/** Whether one value meets a comparison. For `ne` it is whether the value is equal, which `holds` then negates. */
function matches({ op, value }: Comparison, found: Json, onlyText: boolean): boolean {
  const text = typeof found === "string" || typeof found === "number" ? String(found) : undefined;
  switch (op) {
    case "exists":
      return true;
    case "eq":
    case "ne":
      return same(found, value, onlyText);
    case "in":
      return Array.isArray(value) && value.some((item) => same(found, item, onlyText));
    case "contains":
      if (Array.isArray(found)) return found.some((item) => same(item, value, onlyText));
      return typeof found === "string" && value !== null && found.includes(String(value));
    case "starts_with":
      return text?.startsWith(String(value)) ?? false;
    case "ends_with":
      return text?.endsWith(String(value)) ?? false;
    case "gt":
      return order(found, value) > 0;
    case "gte":
      return order(found, value) >= 0;
    case "lt":
      return order(found, value) < 0;
    case "lte":
      return order(found, value) <= 0;
  }
}

const isMissingTest = ({ op, value }: Comparison): boolean => op === "exists" && value === false;

const readsShipment = ({ path }: Comparison): boolean => splitPath(path).root === "shipment";

class TooManyValues extends Error {}

/** Where a path selects several values, one must match. For "is not" and "is missing", none may. */
function holds(comparison: Comparison, { values, onlyText }: Selection): boolean {
  const matched = values.some((found) => matches(comparison, found, onlyText));
  if (!matched && values.length > MAX_PATH_VALUES) {
    throw new TooManyValues(`The condition ${quote(comparison)} has more than ${MAX_PATH_VALUES} values to check.`);
  }
  return comparison.op === "ne" || isMissingTest(comparison) ? !matched : matched;
}

/** Evaluates a condition, reading `$shipment.` paths from `shipment`. Without one, only "is missing" holds for them. */
function meets(condition: Condition, event: Filtered, shipment?: JsonObject): boolean {
  if ("any" in condition) return condition.any.some((each) => meets(each, event, shipment));
  if (!readsShipment(condition)) return holds(condition, select(event, condition.path));
  if (!shipment) return isMissingTest(condition);
  return holds(condition, { values: valuesAt(shipment, splitPath(condition.path).rest, "json"), onlyText: true });
}

function quote(condition: Condition): string {
  if ("any" in condition) return `(${truncate(condition.any.map(quote).join(" or "), 3 * MAX_QUOTE_LENGTH)})`;
  const { path, op, value } = condition;
  const operand = value === undefined ? "" : ` ${truncate(JSON.stringify(value), MAX_QUOTE_LENGTH)}`;
  return safeLabel(`${truncate(path, MAX_QUOTE_LENGTH)} ${op}${operand}`);
}

function unmet(condition: Condition, { payload }: Filtered): string {
  const readsBody = comparisonsIn([condition]).some(({ path }) => splitPath(path).root === "body");
  const unreadable = readsBody && payload.bytes.length > 0 && payload.format === undefined;
  const cause = unreadable ? " The body could not be read as JSON, XML or a form." : "";
  return `The condition ${quote(condition)} does not hold.${cause}`;
}

/** One and the same shipment must meet all of these conditions. */
function whyNoShipment(conditions: Condition[], event: Filtered): string | undefined {
  let candidates = event.shipments().map(unifiedShipment);
  const count = candidates.length;
  for (const condition of conditions) {
    if (count === 0) {
      if (meets(condition, event)) continue;
      return `The condition ${quote(condition)} needs a shipment, but the event has none.`;
    }
    candidates = candidates.filter((shipment) => meets(condition, event, shipment));
    if (candidates.length > 0) continue;
    return count === 1 ? unmet(condition, event) : `No shipment meets all conditions up to ${quote(condition)}.`;
  }
  return undefined;
}

function whyFilteredOut(filter: Condition[], event: Filtered): string | undefined {
  const shipmentConditions: Condition[] = [];
  for (const condition of filter) {
    if (comparisonsIn([condition]).some(readsShipment)) shipmentConditions.push(condition);
    else if (!meets(condition, event)) return unmet(condition, event);
  }
  return shipmentConditions.length > 0 ? whyNoShipment(shipmentConditions, event) : undefined;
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
  try {
    return filter ? whyFilteredOut(filter, event) : undefined;
  } catch (error) {
    // This runs while the event is being received, and an error in reading a payload must never fail the request.
    return error instanceof TooManyValues ? error.message : "The event's shipments could not be read.";
  }
}
