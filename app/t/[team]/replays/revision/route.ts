import { listRevisionRoute } from "@/lib/http/team-route";
import { listReplays } from "@/lib/services/replays/read";

export const GET = listRevisionRoute(listReplays);
