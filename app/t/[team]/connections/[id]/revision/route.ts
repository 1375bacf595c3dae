import { revisionOf } from "@/components/connections/health";
import { teamRoute } from "@/lib/http/team-route";
import { getConnection } from "@/lib/services/connections/read";

export const GET = teamRoute<"id">(async (context, _, { id }) =>
  Response.json(revisionOf(await getConnection(context, { id }))),
);
