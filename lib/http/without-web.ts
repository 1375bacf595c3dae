import type { Hub } from "@/lib/services/context";
import { errorResponse } from "./errors";
import { healthResponse, inngestResponse, livenessResponse, metricsResponse, readinessResponse } from "./operations";

/** Serves the routes that every process needs, in one whose ROLES lack `web` and which so never loads Next.js. */
export async function serveWithoutWeb(hub: Hub, request: Request): Promise<Response> {
  switch (new URL(request.url).pathname) {
    case "/api/live":
      return livenessResponse();
    case "/api/health":
      return healthResponse(Promise.resolve(hub));
    case "/api/ready":
      return readinessResponse(Promise.resolve(hub));
    case "/api/metrics":
      return metricsResponse(hub, request);
    case "/api/inngest":
      return inngestResponse(hub, request);
    default:
      return errorResponse({
        status: 404,
        code: "not_found",
        message: "This process serves no pages and no API, because its ROLES lack web.",
      });
  }
}
