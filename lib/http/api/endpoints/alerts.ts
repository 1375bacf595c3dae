import { listAlerts } from "@/lib/services/alerts/list";
import { alertView } from "@/lib/services/alerts/view";
import { pageView } from "@/lib/services/paging";
import { endpoint } from "../endpoint";

export const alertEndpoints = [
  endpoint({
    method: "GET",
    path: "/alerts",
    summary: "List alerts",
    description:
      "Newest first. Each destination with `receivesAlerts` gets a message when one starts and when it ends.",
    service: listAlerts,
    response: { status: 200, view: pageView(alertView) },
  }),
];
