import { teamRoute } from "@/lib/http/team-route";
import { getBacklog } from "@/lib/services/destinations/backlog";
import { getDestination } from "@/lib/services/destinations/read";
import { revisionOf } from "@/lib/services/revision";

export const GET = teamRoute<"id">(async (context, _, { id }) =>
  Response.json(revisionOf([await getDestination(context, { id }), await getBacklog(context, { id })])),
);
