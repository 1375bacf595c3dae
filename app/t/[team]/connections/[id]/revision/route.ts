import { teamRoute } from "@/lib/http/team-route";
import { getConnection } from "@/lib/services/connections/read";
import { loadSetUpState } from "../set-up-state";

export const GET = teamRoute<"id">(async (context, _, { id }) =>
  Response.json((await loadSetUpState(context, await getConnection(context, { id }))).revision),
);
