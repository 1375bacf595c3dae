import { StatusBadge } from "@/components/ui/badge";
import type { Tone } from "@/components/ui/styles";
import type { ShipmentStatus } from "@/lib/domain/shipments";

export const SHIPMENT_TONES: Record<ShipmentStatus, Tone> = {
  pending: "neutral",
  picked_up: "info",
  in_transit: "info",
  out_for_delivery: "info",
  ready_for_pickup: "info",
  delivered: "good",
  held: "warn",
  cleared: "good",
  exception: "bad",
  returned: "warn",
  cancelled: "neutral",
  unknown: "neutral",
};

export function ShipmentBadge({ status, handled }: { status: ShipmentStatus; handled?: boolean }) {
  if (handled) return <StatusBadge status="handled_exception" tone="neutral" />;
  return <StatusBadge status={status} tone={SHIPMENT_TONES[status]} />;
}
