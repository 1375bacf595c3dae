import { after } from "next/server";
import { receiveFetchRequest } from "@/lib/http/fetch-adapter";
import { getHub } from "@/lib/hub/current";

function handle(request: Request): Promise<Response> {
  const opening = getHub();
  // A serverless host freezes the process once it has answered, unless it is told to wait.
  after(() => opening.then((hub) => hub.engine.flush?.()));
  return receiveFetchRequest(opening, request);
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
