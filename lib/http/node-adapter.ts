import type { IncomingMessage, ServerResponse } from "node:http";
import type { HeaderMap } from "@/lib/base/payload";
import { receive, type ReceiveDeps } from "@/lib/ingest/receive";

/** Joins repeated headers as the Fetch API does. Node's own `headers` keeps only the first of some. */
function headersOf({ rawHeaders }: IncomingMessage): HeaderMap {
  const headers: HeaderMap = {};
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const name = rawHeaders[index]!.toLowerCase();
    const value = rawHeaders[index + 1]!;
    headers[name] = Object.hasOwn(headers, name) ? `${headers[name]}, ${value}` : value;
  }
  return headers;
}

/** Passes a request from Hookyard's own HTTP server (`server.ts`) to `receive`, and writes the response. */
export async function receiveNodeRequest(deps: ReceiveDeps, req: IncomingMessage, res: ServerResponse): Promise<void> {
  const { status, headers, body } = await receive(deps, {
    method: req.method!,
    target: req.url!,
    headers: headersOf(req),
    peer: req.socket.remoteAddress,
    body: req,
  });
  // HTTP forbids a length on a 204.
  res.writeHead(status, status === 204 ? headers : { ...headers, "content-length": Buffer.byteLength(body) }).end(body);
}
