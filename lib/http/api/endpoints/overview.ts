import { getOverview } from "@/lib/services/overview/get";
import { overviewView } from "@/lib/services/overview/view";
import { endpoint } from "../endpoint";

export const overviewEndpoints = [
  endpoint({
    method: "GET",
    path: "/overview",
    summary: "Get the team's traffic and health",
    description: "Counts may lag behind the events by a few seconds.",
    service: getOverview,
    response: { status: 200, view: overviewView },
  }),
];
