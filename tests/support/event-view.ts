import { Payload } from "@/lib/base/payload";
import type { ShipmentReport } from "@/lib/domain/shipments";
import type { EventView } from "@/lib/rules/event-view";

type Given = Partial<EventView> & { body?: string | Buffer; contentType?: string; reports?: Partial<ShipmentReport>[] };

/** An event that was never stored, for code that only reads one. */
export function eventView({
  body = "{}",
  contentType = "application/json",
  reports = [],
  ...rest
}: Given = {}): EventView {
  const report = {
    reference: "REF-1",
    scope: "team",
    status: "in_transit",
    providerStatus: "MOVING",
    occurredAt: new Date("2026-03-01T09:30:00Z"),
    vendorTimed: true,
  } as const;
  return {
    id: "evt_1",
    teamId: "team_1",
    connectionId: "con_1",
    provider: "easypost",
    kind: "webhook",
    type: "tracker.updated",
    receivedAt: new Date("2026-03-01T10:00:00Z"),
    headers: {},
    payload: new Payload(Buffer.from(body), contentType),
    verified: true,
    shipments: () => reports.map((given) => ({ ...report, ...given })),
    ...rest,
  };
}
