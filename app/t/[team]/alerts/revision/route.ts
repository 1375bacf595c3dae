import { listRevisionRoute } from "@/lib/http/list-revision";
import { listAlerts } from "@/lib/services/alerts/list";

export const GET = listRevisionRoute(listAlerts);
