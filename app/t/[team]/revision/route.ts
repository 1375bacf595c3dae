import { listRevisionRoute } from "@/lib/http/list-revision";
import { getOverview } from "@/lib/services/overview/get";

export const GET = listRevisionRoute(getOverview);
