import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream } from "node:stream/web";
import type { Handler } from "./server";

/** Serves a handler of the Fetch API from Node's HTTP server, as Next.js would. */
export const asNodeHandler =
  (handle: (request: Request) => Promise<Response>): Handler =>
  async (req, res) => {
    const url = `http://${req.headers.host ?? "localhost"}${req.url}`;
    if (!URL.canParse(url) || req.method === "TRACE") return void res.writeHead(400).end();
    const body = req.method === "GET" || req.method === "HEAD" ? undefined : Readable.toWeb(req);
    const gone = new AbortController();
    res.once("close", () => res.writableFinished || gone.abort());
    const init = { method: req.method, headers: req.headers, body, duplex: "half", signal: gone.signal };
    const response = await handle(new Request(url, init as RequestInit));
    res.writeHead(response.status, Object.fromEntries(response.headers));
    // Writing fails only when the caller has gone.
    if (response.body) await pipeline(response.body as ReadableStream, res).catch(() => {});
    else res.end();
  };
