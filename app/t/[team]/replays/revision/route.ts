import { listRevisionRoute } from "@/lib/http/list-revision";
import { listReplays } from "@/lib/services/replays/list";

export const GET = listRevisionRoute(listReplays);
