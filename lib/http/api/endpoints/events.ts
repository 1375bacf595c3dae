import { bodyDownload, streamedDownload } from "@/lib/http/download";
import { deliveryView } from "@/lib/services/deliveries/view";
import { getDuplicateBody, listDuplicates } from "@/lib/services/duplicates/read";
import { releaseDuplicate } from "@/lib/services/duplicates/release";
import { duplicateView } from "@/lib/services/duplicates/view";
import { getBatchBody } from "@/lib/services/events/batch";
import { eraseEvent } from "@/lib/services/events/erase";
import { exportEvents } from "@/lib/services/events/export";
import { getEvent, getEventBody, listEvents } from "@/lib/services/events/read";
import { sendEvent } from "@/lib/services/events/send";
import { eventDetailView, eventView } from "@/lib/services/events/view";
import { pageView } from "@/lib/services/paging";
import { endpoint } from "../endpoint";

export const eventEndpoints = [
  endpoint({
    method: "GET",
    path: "/events",
    summary: "List events",
    description:
      "Newest first. An event must match all the filters that are given. `q` may take two seconds to find a new event.",
    service: listEvents,
    response: { status: 200, view: pageView(eventView) },
  }),
  endpoint({
    method: "GET",
    path: "/events/{id}",
    summary: "Get an event",
    service: getEvent,
    response: { status: 200, view: eventDetailView },
  }),
  endpoint({
    method: "GET",
    path: "/events/{id}/body",
    summary: "Download an event's body",
    description: "The bytes as they were stored. The sender's content type is among the event's `headers`.",
    service: getEventBody,
    response: { status: 200, contentTypes: ["application/octet-stream"], respond: bodyDownload },
  }),
  endpoint({
    method: "GET",
    path: "/events/{id}/batch",
    summary: "Download the batch that an event was split from",
    description: "The whole body of the request. It is erased as soon as any event that was split from it is.",
    service: getBatchBody,
    response: { status: 200, contentTypes: ["application/octet-stream"], respond: bodyDownload },
  }),
  endpoint({
    method: "GET",
    path: "/events/{id}/duplicates",
    summary: "List an event's kept duplicates",
    description:
      "Those whose body, type, method or path is not the event's, newest first. An exact copy is only counted.",
    service: listDuplicates,
    response: { status: 200, view: pageView(duplicateView) },
  }),
  endpoint({
    method: "GET",
    path: "/events/{id}/duplicates/{duplicateId}/body",
    summary: "Download a kept duplicate's body",
    service: getDuplicateBody,
    response: { status: 200, contentTypes: ["application/octet-stream"], respond: bodyDownload },
  }),
  endpoint({
    method: "POST",
    path: "/events/{id}/duplicates/{duplicateId}/release",
    summary: "Release a kept duplicate",
    description:
      "It leaves the list and becomes an event with its own time of arrival, which follows the connection's current " +
      "routes. The response is that event.",
    service: releaseDuplicate,
    response: { status: 201, view: eventDetailView },
  }),
  endpoint({
    method: "GET",
    path: "/events/export",
    summary: "Export events",
    description:
      "Streams every event that matches, newest first, with its headers and body. `bodyEncoding` is `utf8`, or " +
      "`base64` where text would not keep the bytes. In CSV it is `omitted` where no spreadsheet cell could " +
      "safely hold the body. The export is recorded in the audit log.",
    service: exportEvents,
    response: { status: 200, contentTypes: ["application/x-ndjson", "text/csv"], respond: streamedDownload },
  }),
  endpoint({
    method: "POST",
    path: "/events/{id}/send",
    summary: "Send an event to a destination",
    description:
      "If a route joins the event's connection to the destination, its format applies and its filter is ignored. " +
      "Where the event already has a delivery to that destination, this resends it.",
    service: sendEvent,
    response: { status: 202, view: deliveryView },
  }),
  endpoint({
    method: "DELETE",
    path: "/events/{id}",
    summary: "Erase an event",
    description: "Permanently removes the event, its deliveries, their attempts and all data that was derived from it.",
    service: eraseEvent,
    response: { status: 204 },
  }),
];
