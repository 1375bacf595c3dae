import { unescape } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import { Agent, type Dispatcher } from "undici";
import { SECOND } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import { parseRanges } from "./address";
import { guardedConnector } from "./connector";
import { Exchange, type OutboundResult, type ResponseLimits } from "./exchange";
import { guardResolver, RefusedAddress, systemResolver, type Resolver } from "./guard";

export type { OutboundResult, OutboundResponse } from "./exchange";

export interface Post extends ResponseLimits {
  /** A user and password in the URL are sent as Basic auth, unless `headers` has `authorization`. */
  url: string;
  /** Each character of a value is sent as one byte. */
  headers: HeaderMap;
  body: Buffer;
}

/** The HTTP client for requests to destinations. Every connection goes through the SSRF guard in guard.ts. */
export interface Outbound {
  /**
   * Returns why a URL is not allowed, or undefined if it is. A name that does not resolve yet is allowed, because
   * `post` checks again on each connection.
   */
  check(url: string): Promise<string | undefined>;
  /** Never rejects, and follows no redirect. */
  post(request: Post): Promise<OutboundResult>;
  /** Aborts the calls that are in progress. */
  close(): Promise<void>;
}

const NOT_HTTP = "The URL must be a full address that starts with https:// or http://.";
const CHECK_WAIT_MS = 3 * SECOND;

/** The HTTP client sets these connection-level headers itself, so a caller's values are dropped. */
const FRAMING = new Set([
  "host",
  "content-length",
  "transfer-encoding",
  "connection",
  "keep-alive",
  "upgrade",
  "expect",
]);

function parseHttpUrl(text: string): URL | undefined {
  try {
    const url = new URL(text);
    return url.protocol === "https:" || url.protocol === "http:" ? url : undefined;
  } catch {
    return undefined;
  }
}

function headerList(headers: HeaderMap, { username, password }: URL): string[] {
  const list: string[] = [];
  for (const name in headers) if (!FRAMING.has(name)) list.push(name, headers[name]!);
  // Firewalls commonly block requests that have no User-Agent.
  if (headers["user-agent"] === undefined) list.push("user-agent", "Hookyard");
  if ((username || password) && headers.authorization === undefined) {
    list.push("authorization", `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString("base64")}`);
  }
  return list;
}

export function createOutbound(options: { allowPrivate: string[]; lookup?: Resolver }): Outbound {
  const resolve = guardResolver(options.lookup ?? systemResolver, parseRanges(options.allowPrivate));
  // Undici's own timeouts are off, because `Exchange` has one timeout for the whole call.
  const shared = { connect: guardedConnector(resolve), headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 64 * KIB };
  // A busy connection is renewed now and then, so that a change in DNS is noticed.
  const pooled = new Agent({ ...shared, keepAliveMaxTimeout: 30 * SECOND, maxRequestsPerClient: 1000 });
  const unpooled = new Agent({ ...shared, pipelining: 0 });

  return {
    async check(text) {
      const url = parseHttpUrl(text);
      if (!url) return NOT_HTTP;
      try {
        await Promise.race([resolve(url.hostname.replace(/[[\]]/g, "")), sleep(CHECK_WAIT_MS, null, { ref: false })]);
      } catch (error) {
        if (error instanceof RefusedAddress) return error.message;
      }
      return undefined;
    },

    post(post) {
      const url = parseHttpUrl(post.url);
      if (!url) return Promise.resolve({ error: NOT_HTTP });
      const request: Dispatcher.DispatchOptions = {
        method: "POST",
        origin: url.origin,
        path: url.pathname + url.search,
        headers: headerList(post.headers, url),
        body: post.body,
      };
      return new Promise((settle) => {
        pooled.dispatch(request, new Exchange(url.host, post, settle, (again) => unpooled.dispatch(request, again)));
      });
    },

    async close() {
      await Promise.all([pooled.destroy(), unpooled.destroy()]);
    },
  };
}
