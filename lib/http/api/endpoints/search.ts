import { searchTeam } from "@/lib/services/search/search";
import { searchView } from "@/lib/services/search/view";
import { endpoint } from "../endpoint";

export const searchEndpoints = [
  endpoint({
    method: "GET",
    path: "/search",
    summary: "Search everything",
    description:
      "Returns the first matches among events, kept duplicates, rejections, held requests, shipments, connections " +
      "and destinations. A new request may take two seconds to be found. To page through one kind, use its own list.",
    service: searchTeam,
    response: { status: 200, view: searchView },
  }),
];
