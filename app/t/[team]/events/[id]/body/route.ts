import { bodyDownload } from "@/lib/http/download";
import { teamRoute } from "@/lib/http/team-route";
import { getEventBody } from "@/lib/services/events/read";

export const GET = teamRoute<"id">(async (context, _, { id }) => bodyDownload(await getEventBody(context, { id })));
