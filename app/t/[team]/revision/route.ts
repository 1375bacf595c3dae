import { listRevisionRoute } from "@/lib/http/team-route";
import { getOverview } from "@/lib/services/overview/get";

export const GET = listRevisionRoute(getOverview);
