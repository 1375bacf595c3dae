import { listRevisionRoute } from "@/lib/http/team-route";
import { listAttemptedEvents } from "@/lib/services/events/rows";

export const GET = listRevisionRoute(listAttemptedEvents);
