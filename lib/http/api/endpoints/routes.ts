import { z } from "zod";
import { pageView } from "@/lib/services/paging";
import { createRoute, createRoutes } from "@/lib/services/routes/create";
import { deleteRoute } from "@/lib/services/routes/delete";
import { previewRoute, previewView } from "@/lib/services/routes/preview";
import { getRoute, listRoutes } from "@/lib/services/routes/read";
import { RECENT_EVENTS } from "@/lib/services/routes/recent-events";
import { updateRoute } from "@/lib/services/routes/update";
import { routeView } from "@/lib/services/routes/view";
import { endpoint } from "../endpoint";

export const routeEndpoints = [
  endpoint({
    method: "POST",
    path: "/routes",
    summary: "Route a connection to a destination",
    description: "Responds with 409 when the connection already has a route to this destination.",
    service: createRoute,
    response: { status: 201, view: routeView },
  }),
  endpoint({
    method: "POST",
    path: "/routes/batch",
    summary: "Make the same route from several connections",
    description: "If one of the routes cannot be created, none is.",
    service: createRoutes,
    response: { status: 201, view: z.object({ data: z.array(routeView) }) },
  }),
  endpoint({
    method: "POST",
    path: "/routes/preview",
    summary: "Try a route's rules on recent events",
    description: `Applies the rules to up to ${RECENT_EVENTS} of the connections' latest events, newest first. Nothing is saved or sent.`,
    service: previewRoute,
    response: { status: 200, view: previewView },
  }),
  endpoint({
    method: "GET",
    path: "/routes",
    summary: "List routes",
    service: listRoutes,
    response: { status: 200, view: pageView(routeView) },
  }),
  endpoint({
    method: "GET",
    path: "/routes/{id}",
    summary: "Get a route",
    service: getRoute,
    response: { status: 200, view: routeView },
  }),
  endpoint({
    method: "PATCH",
    path: "/routes/{id}",
    summary: "Change a route",
    description:
      "Omitted fields are unchanged, and null removes `eventTypes`, `filter` or `transform`. A new format or " +
      "transform also applies to retries and resends of earlier events.",
    service: updateRoute,
    response: { status: 200, view: routeView },
  }),
  endpoint({
    method: "DELETE",
    path: "/routes/{id}",
    summary: "Delete a route",
    description: "Deliveries that the route has already created are still sent.",
    service: deleteRoute,
    response: { status: 204 },
  }),
];
