import { createHash } from "node:crypto";
import type { Json } from "@/lib/base/json";
import type { EventView } from "./event-view";
import { select, valuesAt, type Readable } from "./path";
import { splitPath } from "./path-syntax";
import { unifiedShipment } from "./unified-shipment";

type Keyed = Readable & Pick<EventView, "shipments">;

/** Only this much of what a path selects is compared. Events that differ only after it share their order. */
const MAX_VALUES = 100;
const MAX_VALUE_LENGTH = 1000;

function valuesOf(path: string, event: Keyed): Json[] {
  const { root, rest } = splitPath(path);
  if (root !== "shipment") return select(event, path).values;
  const shipments = event.shipments().slice(0, MAX_VALUES);
  return shipments.flatMap((report) => valuesAt(unifiedShipment(report), rest, "json"));
}

/** Returns each text, number or boolean at a route's `orderKey`, as text, so that 7 and "7" are the same order. */
export function orderValuesOf(orderKey: string, event: Keyed): string[] {
  try {
    return valuesOf(orderKey, event)
      .slice(0, MAX_VALUES)
      .flatMap((value) => (typeof value === "object" || value === "" ? [] : String(value).slice(0, MAX_VALUE_LENGTH)));
  } catch {
    // This runs while the event is being received, and an error in reading a payload must never fail the request.
    return [];
  }
}

/**
 * Hashes the value at a route's `orderKey`, together with its destination, to 128 bits. Returns undefined if the route
 * has no such path, or the event has no value there. Such a delivery waits for no other.
 */
export function orderGroupOf(
  { destinationId, orderKey }: { destinationId: string; orderKey: string | null },
  event: Keyed,
): string | undefined {
  if (!orderKey) return undefined;
  const texts = orderValuesOf(orderKey, event);
  if (texts.length === 0) return undefined;
  return createHash("sha256").update(destinationId).update(JSON.stringify(texts)).digest("hex").slice(0, 32);
}
