import { nextDelivery, nextView } from "@/lib/services/listeners/next";
import { listenerView, openListener } from "@/lib/services/listeners/open";
import { reportResponse } from "@/lib/services/listeners/report-response";
import { endpoint } from "../endpoint";

export const listenerEndpoints = [
  endpoint({
    method: "POST",
    path: "/listeners",
    summary: "Open a listener",
    description:
      "For `hookyard listen`. A listener is a destination that fetches its own deliveries. " +
      "It is deleted after three days without a fetch.",
    service: openListener,
    response: { status: 201, view: listenerView },
  }),
  endpoint({
    method: "POST",
    path: "/listeners/{id}/next",
    summary: "Fetch a listener's next delivery",
    description: "Returns one delivery at a time. A delivery is returned again until its response has been reported.",
    service: nextDelivery,
    response: { status: 200, view: nextView },
  }),
  endpoint({
    method: "POST",
    path: "/listeners/{id}/answer",
    summary: "Report the response to a listener's delivery",
    description:
      "The response is recorded as an attempt. This call is idempotent: reporting it again records nothing more.",
    service: reportResponse,
    response: { status: 204 },
  }),
];
