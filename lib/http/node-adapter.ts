import type { IncomingMessage, ServerResponse } from "node:http";
import type { HeaderMap } from "@/lib/base/payload";
import type { Receiving } from "@/lib/ingest";
import { receive } from "@/lib/ingest/receive";

/** Joins repeated headers as the Fetch API does. Node's own `headers` keeps only the first of some. */
function headersOf({ rawHeaders }: IncomingMessage): HeaderMap {
  const headers: HeaderMap = {};
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const [name, value] = [rawHeaders[at]!.toLowerCase(), rawHeaders[at + 1]!];
    headers[name] = Object.hasOwn(headers, name) ? `${headers[name]}, ${value}` : value;
  }
  return headers;
}

/** The door of the thin server. */
export async function receiveNodeRequest(hub: Receiving, req: IncomingMessage, res: ServerResponse): Promise<void> {
  const { status, headers, body } = await receive(hub, {
    method: req.method!,
    target: req.url!,
    headers: headersOf(req),
    peer: req.socket.remoteAddress,
    body: req,
  });
  res.writeHead(status, { ...headers, "content-length": Buffer.byteLength(body) }).end(body);
}
