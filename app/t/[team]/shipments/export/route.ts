import { queryInput } from "@/lib/http/api/request-input";
import { streamedDownload } from "@/lib/http/download";
import { teamRoute } from "@/lib/http/team-route";
import { exportShipments } from "@/lib/services/shipments/export";

export const GET = teamRoute(async (context, request) => {
  const input = queryInput(new URL(request.url).searchParams, exportShipments.input);
  return streamedDownload(await exportShipments(context, input));
});
