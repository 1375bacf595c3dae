import { listRevisionRoute } from "@/lib/http/team-route";
import { listAlerts } from "@/lib/services/alerts/list";

export const GET = listRevisionRoute(listAlerts);
