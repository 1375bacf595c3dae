import { bodyDownload } from "@/lib/http/download";
import { teamRoute } from "@/lib/http/team-route";
import { getBatchBody } from "@/lib/services/events/batch";

export const GET = teamRoute<"id">(async (context, _, { id }) => bodyDownload(await getBatchBody(context, { id })));
