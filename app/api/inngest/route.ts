import { inngestResponse } from "@/lib/http/operations";
import { getHub } from "@/lib/hub/current";

const handle = async (request: Request): Promise<Response> => inngestResponse(await getHub(), request);

export { handle as GET, handle as POST, handle as PUT };

/**
 * The time limit on a serverless host, in seconds. A run keeps starting attempts for 20 seconds, and the last attempt
 * may take its whole timeout.
 */
export const maxDuration = 300;
