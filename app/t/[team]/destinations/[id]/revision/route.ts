import { teamRoute } from "@/lib/http/team-route";
import { getBacklog } from "@/lib/services/destinations/backlog";
import { getDestination } from "@/lib/services/destinations/read";
import { getDestinationOverview, type SubjectRange } from "@/lib/services/overview/subject";
import { revisionOf } from "@/lib/services/revision";

export const GET = teamRoute<"id">(async (context, request, { id }) => {
  const range = (new URL(request.url).searchParams.get("range") ?? undefined) as SubjectRange | undefined;
  const shown = await Promise.all([
    getDestination(context, { id }),
    getBacklog(context, { id }),
    getDestinationOverview(context, { id, range }),
  ]);
  return Response.json(revisionOf(shown));
});
