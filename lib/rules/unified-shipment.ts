import type { JsonObject } from "@/lib/base/json";
import type { ShipmentReport } from "@/lib/domain/shipments";

/** What the unified format says of a shipment, and so where a `$shipment.` path can start. */
export const SHIPMENT_FIELDS = [
  "reference",
  "status",
  "providerStatus",
  "occurredAt",
  "orderReference",
  "trackingNumber",
  "carrier",
  "place",
  "reason",
  "expectedAt",
  "proof",
] as const satisfies (keyof ShipmentReport)[];

/** A field that the vendor did not give is left out. */
export function unifiedShipment(report: ShipmentReport): JsonObject {
  return JSON.parse(JSON.stringify(Object.fromEntries(SHIPMENT_FIELDS.map((field) => [field, report[field]]))));
}
