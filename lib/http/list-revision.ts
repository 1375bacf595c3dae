import { revisionOf } from "@/lib/services/revision";
import type { Service } from "@/lib/services/service";
import { queryInput } from "./api/request-input";
import { teamRoute } from "./team-route";

/** The route that a live list polls: the revision of what `list` gives for the request's query. */
export const listRevisionRoute = (list: Service) =>
  teamRoute(async (context, request) => {
    const input = queryInput(new URL(request.url).searchParams, list.input);
    return Response.json(revisionOf(await list(context, input)));
  });
