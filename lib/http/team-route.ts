import { isCrossSite, mayChangeState } from "@/lib/auth/origin";
import { authenticateMember } from "@/lib/auth/session";
import { AppError } from "@/lib/base/errors";
import { getHub } from "@/lib/hub/current";
import type { TeamContext } from "@/lib/services/context";
import { revisionOf } from "@/lib/services/revision";
import type { Service } from "@/lib/services/service";
import { flushAfterResponse } from "./after-response";
import { queryInput } from "./api/request-input";
import { errorResponse, toPublicError } from "./errors";

/**
 * Wraps a route handler under /t/[team] that is authenticated by the session cookie, such as a download or something
 * that a page polls.
 */
export function teamRoute<Name extends string = never>(
  handle: (context: TeamContext, request: Request, params: Record<Name, string>) => Promise<Response>,
) {
  return async (request: Request, route: { params: Promise<Record<"team" | Name, string>> }): Promise<Response> => {
    if (mayChangeState(request.method)) flushAfterResponse();
    const hub = await getHub();
    async function respond() {
      if (mayChangeState(request.method) && isCrossSite(request.headers, hub.settings.APP_URL)) {
        throw new AppError("forbidden", "This request came from another site.");
      }
      const params = await route.params;
      return handle(await authenticateMember(params.team), request, params);
    }
    const response = await respond().catch((error) => errorResponse(toPublicError(error, hub.log)));
    response.headers.set("cache-control", "no-store");
    return response;
  };
}

/**
 * Makes the route that a live list polls. It responds with a revision, which changes whenever the result of `list` for
 * the request's query does.
 */
export const listRevisionRoute = (list: Service) =>
  teamRoute(async (context, request) => {
    const input = queryInput(new URL(request.url).searchParams, list.input);
    return Response.json(revisionOf(await list(context, input)));
  });
