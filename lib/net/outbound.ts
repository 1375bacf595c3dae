import { createHash } from "node:crypto";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Agent, type Dispatcher } from "undici";
import { SECOND } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import { parseRanges } from "./address";
import { guardedConnect, httpConnector, type ClientCertificate, type ConnectorOptions } from "./connector";
import { Exchange, type OutboundResult, type ResponseLimits } from "./exchange";
import { describeFailure } from "./failure";
import { guardResolver, RefusedAddress, systemResolver, type Resolver } from "./guard";
import { TokenCache, type OAuthClient, type PostForm } from "./oauth";
import { bareHostname, basicAuthOf } from "./proxy";

export type { ClientCertificate } from "./connector";
export type { OutboundResult, OutboundResponse } from "./exchange";

export interface Post extends ResponseLimits {
  /** POST by default. */
  method?: string;
  /** A user and password in the URL are sent as Basic auth, unless `headers` has `authorization`. */
  url: string;
  /** Each character of a value is sent as one byte. */
  headers: HeaderMap;
  body: Buffer;
  clientCertificate?: ClientCertificate;
  /** Adds this client's access token. After a 401, the request is sent once more with a new token. */
  oauth?: OAuthClient;
}

/** `accessTokens` are the OAuth tokens that were sent, so that the caller can mask them if the response echoes them. */
export type PostResult = OutboundResult & { accessTokens?: string[] };

/** The HTTP client for requests to destinations. Every connection goes through the SSRF guard in guard.ts. */
export interface Outbound {
  /**
   * Returns why an HTTP or AMQP URL is not allowed, or undefined if it is. A name that does not resolve yet is allowed, because
   * `post` checks again on each connection.
   */
  check(url: string): Promise<string | undefined>;
  /** Never rejects, and follows no redirect. */
  post(request: Post): Promise<PostResult>;
  /** Opens a TCP connection for another protocol than HTTP. Never rejects. */
  connect(hostname: string, port: number): Promise<{ socket: Socket } | { error: string }>;
  /** Aborts the calls that are in progress, and closes all connections. */
  close(): Promise<void>;
}

const NOT_HTTP = "The URL must be a full address that starts with https:// or http://.";
const CHECK_WAIT_MS = 3 * SECOND;
/** Each client certificate needs connections of its own. Those of the one that was used longest ago are closed. */
const MAX_CERTIFICATES_IN_USE = 500;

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

function headerList(headers: HeaderMap, url: URL): string[] {
  const list: string[] = [];
  for (const name in headers) if (!FRAMING.has(name)) list.push(name, headers[name]!);
  // Firewalls commonly block requests that have no User-Agent.
  if (headers["user-agent"] === undefined) list.push("user-agent", "Hookyard");
  const authorization = basicAuthOf(url);
  if (authorization && headers.authorization === undefined) list.push("authorization", authorization);
  return list;
}

function createAgents(options: ConnectorOptions) {
  // Undici's own timeouts are off, because `Exchange` has one timeout for the whole call.
  const shared = { connect: httpConnector(options), headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 64 * KIB };
  // A busy connection is renewed now and then, so that a change in DNS is noticed.
  const pooled = new Agent({ ...shared, keepAliveMaxTimeout: 30 * SECOND, maxRequestsPerClient: 1000 });
  return { pooled, unpooled: new Agent({ ...shared, pipelining: 0 }) };
}

type Agents = ReturnType<typeof createAgents>;

export interface OutboundOptions {
  allowPrivate: string[];
  /** The URL of an HTTP proxy for all connections. It is the operator's own, so it may have a private address. */
  proxy?: string;
  lookup?: Resolver;
}

export function createOutbound(options: OutboundOptions): Outbound {
  const resolve = guardResolver(options.lookup ?? systemResolver, parseRanges(options.allowPrivate));
  const proxy = options.proxy ? new URL(options.proxy) : undefined;
  const connect = guardedConnect({ resolve, proxy });
  const usualAgents = createAgents({ resolve, proxy });
  const agentsByCertificate = new Map<string, Agents>();
  const sockets = new Set<Socket>();
  const tokens = new TokenCache();
  let closed = false;

  function agentsFor(clientCertificate: ClientCertificate | undefined): Agents {
    if (!clientCertificate || closed) return usualAgents;
    // The key is part of the hash, because a certificate alone is public.
    const hash = createHash("sha256").update(clientCertificate.cert).update(clientCertificate.key).digest("base64");
    const agents = agentsByCertificate.get(hash) ?? createAgents({ resolve, proxy, clientCertificate });
    agentsByCertificate.delete(hash);
    agentsByCertificate.set(hash, agents);
    if (agentsByCertificate.size > MAX_CERTIFICATES_IN_USE) {
      const [oldestHash, oldest] = agentsByCertificate.entries().next().value!;
      agentsByCertificate.delete(oldestHash);
      void Promise.allSettled([oldest.pooled.close(), oldest.unpooled.close()]);
    }
    return agents;
  }

  function send(post: Post): Promise<OutboundResult> {
    const url = parseHttpUrl(post.url);
    if (!url) return Promise.resolve({ error: NOT_HTTP });
    const { pooled, unpooled } = agentsFor(post.clientCertificate);
    const request: Dispatcher.DispatchOptions = {
      method: post.method ?? "POST",
      origin: url.origin,
      path: url.pathname + url.search,
      headers: headerList(post.headers, url),
      body: post.body,
    };
    return new Promise((settle) => {
      pooled.dispatch(request, new Exchange(url.host, post, settle, (again) => unpooled.dispatch(request, again)));
    });
  }

  /** Fetching tokens and both tries of the request share the call's timeout. */
  async function sendWithToken(post: Post, client: OAuthClient): Promise<PostResult> {
    const deadline = performance.now() + post.timeoutMs;
    const timeLeft = () => Math.max(1, Math.round(deadline - performance.now()));
    const postForm: PostForm = (form) => send({ ...form, clientCertificate: post.clientCertificate });
    const accessTokens: string[] = [];
    for (;;) {
      const fetched = await tokens.get(client, postForm, timeLeft(), accessTokens[0]);
      if ("error" in fetched) return fetched;
      accessTokens.push(fetched.token);
      const headers = { ...post.headers, authorization: `Bearer ${fetched.token}` };
      const result = await send({ ...post, headers, timeoutMs: timeLeft() });
      if ("error" in result || result.statusCode !== 401 || accessTokens.length > 1) return { ...result, accessTokens };
    }
  }

  return {
    async check(text) {
      const url = parseHttpUrl(text.replace(/^amqp/i, "http"));
      if (!url) return NOT_HTTP;
      try {
        await Promise.race([resolve(bareHostname(url)), sleep(CHECK_WAIT_MS, null, { ref: false })]);
      } catch (error) {
        if (error instanceof RefusedAddress) return error.message;
      }
      return undefined;
    },

    post: (post) => (post.oauth ? sendWithToken(post, post.oauth) : send(post)),

    async connect(hostname, port) {
      try {
        const socket = await connect({ hostname, port: String(port), protocol: "http:" });
        sockets.add(socket.once("close", () => sockets.delete(socket)));
        if (!closed) return { socket };
        socket.destroy();
        return { error: "The hub is stopping." };
      } catch (error) {
        return { error: describeFailure(error, `${hostname}:${port}`) };
      }
    },

    async close() {
      closed = true;
      for (const socket of sockets) socket.destroy();
      const all = [usualAgents, ...agentsByCertificate.values()];
      await Promise.all(all.flatMap(({ pooled, unpooled }) => [pooled.destroy(), unpooled.destroy()]));
    },
  };
}
