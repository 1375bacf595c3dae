import { readinessResponse } from "@/lib/http/operations";
import { getHub } from "@/lib/hub/current";

export const GET = (): Promise<Response> => readinessResponse(getHub());
