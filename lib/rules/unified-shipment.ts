import type { JsonObject } from "@/lib/base/json";
import type { ShipmentReport } from "@/lib/domain/shipments";

/** The fields of a shipment in the unified format. A filter's `$shipment.` path must start with one of them. */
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

/** Returns a shipment in the unified format. Fields that the vendor did not send are left out. */
export function unifiedShipment(report: ShipmentReport): JsonObject {
  return JSON.parse(JSON.stringify(Object.fromEntries(SHIPMENT_FIELDS.map((field) => [field, report[field]]))));
}
