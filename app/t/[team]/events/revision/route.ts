import { listRevisionRoute } from "@/lib/http/list-revision";
import { listEvents } from "@/lib/services/events/list";

export const GET = listRevisionRoute(listEvents);
