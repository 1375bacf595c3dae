import { revisionOf } from "@/components/connections/health";
import { teamRoute } from "@/lib/http/team-route";
import { listHandshakes } from "@/lib/services/connections/handshakes";
import { getConnection } from "@/lib/services/connections/read";

export const GET = teamRoute<"id">(async (context, _, { id }) =>
  Response.json(revisionOf(await getConnection(context, { id }), (await listHandshakes(context, { id })).data)),
);
