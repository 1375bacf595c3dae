import { mayChangeState } from "@/lib/auth/origin";
import { flushAfterResponse } from "@/lib/http/after-response";
import { serveApi } from "@/lib/http/api/router";
import { getHub } from "@/lib/hub/current";

async function handle(request: Request): Promise<Response> {
  if (mayChangeState(request.method)) flushAfterResponse();
  return serveApi(await getHub(), request);
}

export { handle as DELETE, handle as GET, handle as PATCH, handle as POST, handle as PUT };
