import { listRevisionRoute } from "@/lib/http/team-route";
import { listEvents } from "@/lib/services/events/read";

export const GET = listRevisionRoute(listEvents);
