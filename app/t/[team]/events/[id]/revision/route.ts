import { teamRoute } from "@/lib/http/team-route";
import { getEventRevision } from "@/lib/services/events/page";

export const GET = teamRoute<"id">(async (context, _, { id }) =>
  Response.json(await getEventRevision(context, { id })),
);
