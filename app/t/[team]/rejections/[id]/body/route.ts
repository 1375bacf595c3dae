import { bodyDownload } from "@/lib/http/download";
import { teamRoute } from "@/lib/http/team-route";
import { getRejectionBody } from "@/lib/services/rejections/read";

export const GET = teamRoute<"id">(async (context, _, { id }) => bodyDownload(await getRejectionBody(context, { id })));
