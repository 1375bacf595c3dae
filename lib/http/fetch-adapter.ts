import { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { receive, type ReceiveDeps } from "@/lib/ingest/receive";
import { UNAVAILABLE } from "@/lib/ingest/responses";

/**
 * Passes a Fetch API request from the Next.js route handler to `receive`. The caller's address is not available here.
 * Responds with 503 if the hub cannot start.
 */
export async function receiveFetchRequest(pendingDeps: Promise<ReceiveDeps>, request: Request): Promise<Response> {
  const { pathname, search } = new URL(request.url);
  const receiveWith = (deps: ReceiveDeps) =>
    receive(deps, {
      method: request.method,
      target: pathname + search,
      headers: Object.fromEntries(request.headers),
      peer: undefined,
      // A sender may disconnect before anything reads the body. Without a listener, that error would be uncaught.
      body: request.body ? Readable.fromWeb(request.body as ReadableStream).on("error", () => {}) : Readable.from([]),
    });
  const { status, headers, body } = await pendingDeps.then(receiveWith, () => UNAVAILABLE);
  return new Response(request.method === "HEAD" || status === 204 ? null : body, { status, headers });
}
