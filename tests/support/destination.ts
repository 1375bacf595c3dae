import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { until } from "./until";

export interface Call {
  /** From 1. */
  n: number;
  at: number;
  url: string;
  headers: Record<string, string>;
  body: Buffer;
}

/** Gives a status, or writes to `res` itself and gives nothing. */
export type Responder = (call: Call, res: ServerResponse) => number | void | Promise<number | void>;

/** A destination on loopback that keeps what it gets. `respond` can be replaced while it runs. */
export async function startDestination(respond: Responder = () => 200) {
  const calls: Call[] = [];
  const server = createServer(async (req, res) => {
    const chunks = await req.toArray().catch(() => null);
    if (!chunks) return;
    const headers = req.headers as Record<string, string>;
    const call = { n: calls.length + 1, at: Date.now(), url: req.url!, headers, body: Buffer.concat(chunks) };
    calls.push(call);
    const status = await destination.respond(call, res);
    if (status) res.writeHead(status).end();
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const destination = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`,
    calls,
    respond,
    async got(count: number, seconds?: number) {
      await until(`${count} calls to the destination`, () => calls.length >= count, seconds);
      return calls;
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return destination;
}
