import { flushAfterResponse } from "@/lib/http/after-response";
import { receiveFetchRequest } from "@/lib/http/fetch-adapter";
import { getHub } from "@/lib/hub/current";

function handle(request: Request): Promise<Response> {
  flushAfterResponse();
  return receiveFetchRequest(getHub(), request);
}

export {
  handle as DELETE,
  handle as GET,
  handle as HEAD,
  handle as OPTIONS,
  handle as PATCH,
  handle as POST,
  handle as PUT,
};
