import { listFailures } from "@/lib/services/failures/list";
import { failuresView } from "@/lib/services/failures/view";
import { acknowledgedView, acknowledgeProblems } from "@/lib/services/overview/acknowledge";
import { getOverview } from "@/lib/services/overview/get";
import {
  connectionListView,
  destinationListView,
  listConnectionHealth,
  listDestinationHealth,
} from "@/lib/services/overview/lists";
import { getMap, mapView } from "@/lib/services/overview/map";
import {
  connectionOverviewView,
  destinationOverviewView,
  getConnectionOverview,
  getDestinationOverview,
} from "@/lib/services/overview/subject";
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
  endpoint({
    method: "POST",
    path: "/overview/acknowledge",
    summary: "Acknowledge a problem",
    description:
      "It loses its banner for a day, and beyond that if it does not happen again. An alert that starts later about the same subject ends the acknowledgement.",
    service: acknowledgeProblems,
    response: { status: 200, view: acknowledgedView },
  }),
  endpoint({
    method: "GET",
    path: "/overview/failures",
    summary: "List failures by cause",
    description:
      "Groups the deliveries that are retrying or have failed, and the stored rejections. Only the newest 10,000 of each are counted.",
    service: listFailures,
    response: { status: 200, view: failuresView },
  }),
  endpoint({
    method: "GET",
    path: "/overview/connections",
    summary: "Search and sort connections with their health",
    service: listConnectionHealth,
    response: { status: 200, view: connectionListView },
  }),
  endpoint({
    method: "GET",
    path: "/overview/connections/{id}",
    summary: "Get a connection's traffic and health",
    service: getConnectionOverview,
    response: { status: 200, view: connectionOverviewView },
  }),
  endpoint({
    method: "GET",
    path: "/overview/destinations",
    summary: "Search and sort destinations with their health",
    service: listDestinationHealth,
    response: { status: 200, view: destinationListView },
  }),
  endpoint({
    method: "GET",
    path: "/overview/destinations/{id}",
    summary: "Get a destination's traffic and health",
    service: getDestinationOverview,
    response: { status: 200, view: destinationOverviewView },
  }),
  endpoint({
    method: "GET",
    path: "/overview/map",
    summary: "List routes with their ends and their traffic",
    description: "Those in trouble come first, and then the busiest.",
    service: getMap,
    response: { status: 200, view: mapView },
  }),
];
