import { pageView } from "@/lib/services/paging";
import { getShipment } from "@/lib/services/shipments/get";
import { listShipments } from "@/lib/services/shipments/list";
import { TIMELINE } from "@/lib/services/shipments/timelines";
import { shipmentDetailView, shipmentView } from "@/lib/services/shipments/view";
import { endpoint } from "../endpoint";

export const shipmentEndpoints = [
  endpoint({
    method: "GET",
    path: "/shipments",
    summary: "List shipments",
    description:
      "Sorted by latest timeline entry, newest first. May lag behind the events by two seconds. A timeline is made of the latest " +
      `${TIMELINE.least} to ${TIMELINE.most} reports: the fewer shipments on the page, the more reports for each.`,
    service: listShipments,
    response: { status: 200, view: pageView(shipmentView) },
  }),
  endpoint({
    method: "GET",
    path: "/shipments/{id}",
    summary: "Get a shipment",
    description: `Includes its latest ${TIMELINE.most} reports, and their events' deliveries.`,
    service: getShipment,
    response: { status: 200, view: shipmentDetailView },
  }),
];
