import { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import type { Receiving } from "@/lib/ingest";
import { receive } from "@/lib/ingest/receive";
import { UNAVAILABLE } from "@/lib/ingest/responses";

/** The door of the route handler, which cannot see the caller's address. A hub that cannot start answers 503. */
export async function receiveFetchRequest(opening: Promise<Receiving>, request: Request): Promise<Response> {
  const { pathname, search } = new URL(request.url);
  const arrive = (hub: Receiving) =>
    receive(hub, {
      method: request.method,
      target: pathname + search,
      headers: Object.fromEntries(request.headers),
      peer: undefined,
      // A sender may hang up before anything reads its body.
      body: request.body ? Readable.fromWeb(request.body as ReadableStream).on("error", () => {}) : Readable.from([]),
    });
  const { status, headers, body } = await opening.then(arrive, () => UNAVAILABLE);
  return new Response(request.method === "HEAD" ? null : body, { status, headers });
}
