import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { SECOND } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";

export type Handler = (req: IncomingMessage, res: ServerResponse) => unknown;

interface ServerOptions {
  host: string;
  port: number;
  /** RECEIVE_URL. Webhooks are taken with or without its path, since a proxy may remove that. */
  receiveUrl?: string;
  /** Handles webhooks, which arrive at `/in/*`. */
  receive: Handler;
  /** Handles every other request. */
  pages: Handler;
  onError(error: unknown): void;
}

interface RunningServer {
  /** Stops accepting connections, and resolves when the requests in flight have had their responses. */
  close(): Promise<void>;
}

const LIMITS = {
  headersTimeout: 30 * SECOND,
  requestTimeout: 120 * SECOND,
  connectionsCheckingInterval: 5 * SECOND,
  // Longer than the 60 s of nginx and AWS and the 2 min of Caddy, so that a proxy never reuses a connection as we close it.
  keepAliveTimeout: 125 * SECOND,
  maxHeaderSize: 32 * KIB,
};
/** The kernel lowers this to its own limit. Node's default of 511 drops connections in a burst. */
const BACKLOG = 8192;
const DRAIN_MS = 10 * SECOND;

/**
 * Starts Hookyard's own HTTP server. Webhooks bypass Next.js, whose request handling costs about a millisecond and
 * hides the caller's address.
 */
export async function listen({
  host,
  port,
  receiveUrl,
  receive,
  pages,
  onError,
}: ServerOptions): Promise<RunningServer> {
  const receivePrefix = receiveUrl ? new URL(receiveUrl).pathname.replace(/\/$/, "") : "";
  let closing = false;

  async function servePage(req: IncomingMessage, res: ServerResponse) {
    try {
      await pages(req, res);
    } catch (error) {
      onError(error);
      if (res.headersSent) res.destroy();
      else res.writeHead(500).end();
    }
  }

  const server = createServer(LIMITS, (req, res) => {
    if (closing) res.setHeader("connection", "close");
    if (req.url?.startsWith(`${receivePrefix}/in/`)) req.url = req.url.slice(receivePrefix.length);
    if (req.url?.startsWith("/in/")) return void receive(req, res);
    req.headers["x-hookyard-peer"] = req.socket.remoteAddress ?? "";
    void servePage(req, res);
  });
  await once(server.listen({ host, port, backlog: BACKLOG }), "listening");
  server.on("error", onError);

  return {
    async close() {
      closing = true;
      const closeIdle = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await new Promise((done) => server.close(done));
      clearInterval(closeIdle);
      clearTimeout(deadline);
    },
  };
}
