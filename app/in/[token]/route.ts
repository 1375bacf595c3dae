import { after } from "next/server";
import { receiveFetchRequest } from "@/lib/http/fetch-adapter";
import { getHub } from "@/lib/hub/current";

function handle(request: Request): Promise<Response> {
  const hubPromise = getHub();
  // A serverless host freezes the process once it has responded. `after` makes it wait for the engine to flush.
  after(() => hubPromise.then((hub) => hub.engine.flush?.()));
  return receiveFetchRequest(hubPromise, request);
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
