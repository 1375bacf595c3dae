import { teamRoute } from "@/lib/http/team-route";
import { revisionOf } from "@/lib/services/revision";
import { getChosenEvent } from "@/lib/services/routes/chosen-event";
import { getRoute } from "@/lib/services/routes/read";

/** The revision of the event that the route's page was opened with. */
export const GET = teamRoute<"id">(async (context, request, { id }) => {
  const { destinationId } = await getRoute(context, { id });
  const eventId = new URL(request.url).searchParams.get("eventId") ?? undefined;
  return Response.json(revisionOf([await getChosenEvent(context, { eventId, destinationId })]));
});
