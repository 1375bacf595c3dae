import { streamedDownload } from "@/lib/http/download";
import { pageView } from "@/lib/services/paging";
import { exportShipments } from "@/lib/services/shipments/export";
import { getShipment } from "@/lib/services/shipments/get";
import { handleShipment, reopenShipment } from "@/lib/services/shipments/handle";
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
    description: `Includes its latest ${TIMELINE.most} reports, and their events' deliveries. The id of a shipment that was merged into another gives that one.`,
    service: getShipment,
    response: { status: 200, view: shipmentDetailView },
  }),
  endpoint({
    method: "GET",
    path: "/shipments/export",
    summary: "Export shipments",
    description:
      "Streams every shipment that matches, in the order of the list. CSV has a row for each, with its latest update. " +
      "NDJSON also has their timelines. The export is recorded in the audit log.",
    service: exportShipments,
    response: { status: 200, contentTypes: ["application/x-ndjson", "text/csv"], respond: streamedDownload },
  }),
  endpoint({
    method: "POST",
    path: "/shipments/{id}/handle",
    summary: "Mark an exception as handled",
    description:
      "The shipment keeps the status `exception`, and `handled` is true until a later exception is reported. " +
      "A shipment in any other status gets 409.",
    service: handleShipment,
    response: { status: 200, view: shipmentDetailView },
  }),
  endpoint({
    method: "POST",
    path: "/shipments/{id}/reopen",
    summary: "Mark an exception as not handled",
    description: "Its note is kept. A shipment that is not marked as handled is left as it is.",
    service: reopenShipment,
    response: { status: 200, view: shipmentDetailView },
  }),
];
