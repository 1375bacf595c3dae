import { queryInput } from "@/lib/http/api/request-input";
import { teamRoute } from "@/lib/http/team-route";
import { parseInput } from "@/lib/services/input";
import { searchTeam } from "@/lib/services/search/search";

export const GET = teamRoute(async (context, request) => {
  const input = queryInput(new URL(request.url).searchParams, searchTeam.input);
  return Response.json(await searchTeam(context, parseInput(searchTeam.input, input)));
});
