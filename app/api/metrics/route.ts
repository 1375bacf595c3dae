import { metricsResponse } from "@/lib/http/operations";
import { getHub } from "@/lib/hub/current";

export const GET = async (request: Request): Promise<Response> => metricsResponse(await getHub(), request);
