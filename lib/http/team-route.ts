import { isCrossSite, mayChangeState } from "@/lib/auth/origin";
import { authenticateMember } from "@/lib/auth/session";
import { AppError } from "@/lib/base/errors";
import { getHub } from "@/lib/hub/current";
import type { TeamContext } from "@/lib/services/context";
import { toPublicError, errorResponse } from "./errors";

/** A route handler under /t/[team] that the session cookie opens: a download, or something that a page polls. */
export function teamRoute<Name extends string = never>(
  handle: (context: TeamContext, request: Request, params: Record<Name, string>) => Promise<Response>,
) {
  return async (request: Request, route: { params: Promise<Record<"team" | Name, string>> }): Promise<Response> => {
    const hub = await getHub();
    async function answer() {
      if (mayChangeState(request.method) && isCrossSite(request.headers, hub.settings.APP_URL)) {
        throw new AppError("forbidden", "This request came from another site.");
      }
      const params = await route.params;
      return handle(await authenticateMember(params.team), request, params);
    }
    const response = await answer().catch((error) => errorResponse(toPublicError(error, hub.log)));
    response.headers.set("cache-control", "no-store");
    return response;
  };
}
