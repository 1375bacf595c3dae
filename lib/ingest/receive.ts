import type { Readable } from "node:stream";
import { SECOND, type Clock } from "@/lib/base/clock";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import type { Log } from "@/lib/base/log";
import type { Metrics } from "@/lib/base/metrics";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Settings } from "@/lib/base/settings";
import { callerAddress } from "@/lib/net/caller";
import type { Tracing } from "@/lib/tracing";
import { connectionUrl, type LoadedConnection } from "./connection";
import { hasQueryBeyondToken } from "./credentials";
import { respondToHandshake } from "./handshake";
import type { InFlightRequest } from "./in-flight";
import { inflate } from "./inflate";
import { drain, readBody } from "./read-body";
import type { ReceivedRequest } from "./request";
import * as responses from "./responses";
import type { IngestResponse } from "./responses";
import { verifyAndStore, type VerifyAndStoreDeps } from "./verify-and-store";

export interface ReceiveDeps extends VerifyAndStoreDeps {
  settings: Settings;
  clock: Clock;
  log: Log;
  metrics: Metrics;
  tracing: Tracing | null;
}

/** A request to /in/{token} whose body has not been read yet. The Node and Fetch adapters in lib/http make it. */
export interface IncomingRequest {
  method: string;
  /** Path and query as they were sent, starting with /in/. */
  target: string;
  headers: HeaderMap;
  /** The socket's remote address. The Fetch adapter cannot see it. */
  peer: string | undefined;
  body: Readable;
}

const TARGET = /^\/in\/([^/?]*)(.*)$/s;

/** If reading a body took longer than this, its connection is looked up again. */
const RELOAD_AFTER_MS = 5;

function toRequest(
  deps: ReceiveDeps,
  { method, headers, peer }: IncomingRequest,
  token: string,
  rest: string,
  bytes: Buffer,
): ReceivedRequest {
  return {
    method,
    url: connectionUrl(deps.settings, token) + rest,
    rest,
    headers,
    payload: new Payload(bytes, headers["content-type"]),
    receivedAt: deps.clock(),
    callerAddress: callerAddress(peer, headers["x-forwarded-for"], deps.ingest.trustedProxies),
  };
}

/** Reads and decompresses the body. Returns an error response if that fails. */
async function readRequest(
  deps: ReceiveDeps,
  incoming: IncomingRequest,
  token: string,
  rest: string,
  inFlight: InFlightRequest,
): Promise<ReceivedRequest | IngestResponse> {
  const { headers } = incoming;
  const contentLength = Number(headers["content-length"] ?? NaN);
  const encoding = headers["content-encoding"];
  if (contentLength > MAX_BODY_BYTES) return responses.TOO_LARGE;
  const sent = await readBody(
    incoming.body,
    inFlight,
    contentLength >= 0 && !encoding ? contentLength : MAX_BODY_BYTES,
  );
  if (!Buffer.isBuffer(sent)) return sent;
  const bytes = encoding ? await inflate(sent, encoding, inFlight) : sent;
  if (!Buffer.isBuffer(bytes)) return bytes;
  inFlight.shrink(bytes.length);
  return { ...toRequest(deps, incoming, token, rest, bytes), compressed: bytes === sent ? undefined : sent };
}

/** Whether the provider sends events with this request's method. */
function carriesEvent(connection: LoadedConnection, { method, headers }: IncomingRequest, rest: string): boolean {
  const { configuredProvider, credentials, unsigned } = connection;
  if (method !== "GET") return configuredProvider.methods.includes(method);
  const hasQuery = hasQueryBeyondToken(credentials, rest);
  return configuredProvider.isEventGet({ headers, hasQuery, requiresCredentials: credentials !== null, unsigned });
}

/** Responds to a request whose method carries no event: a handshake, a probe, or a mistake. Its body is not read. */
async function respondWithoutEvent(
  deps: ReceiveDeps,
  connection: LoadedConnection,
  incoming: IncomingRequest,
  rest: string,
): Promise<IngestResponse> {
  const { method } = incoming;
  const request = toRequest(deps, incoming, connection.token, rest, Buffer.alloc(0));
  const handshake =
    method === "GET" || method === "OPTIONS" ? connection.configuredProvider.handshake(request) : undefined;
  if (handshake) return respondToHandshake(deps, connection, request, handshake);
  const isProbe = method === "GET" || method === "HEAD";
  return isProbe ? responses.PROBE_OK : responses.wrongMethod(connection.configuredProvider.methods);
}

async function handle(
  deps: ReceiveDeps,
  connection: LoadedConnection,
  incoming: IncomingRequest,
  rest: string,
  startedAt: number,
): Promise<IngestResponse> {
  const { token } = connection;
  if (!carriesEvent(connection, incoming, rest)) return respondWithoutEvent(deps, connection, incoming, rest);
  const inFlight = deps.ingest.inFlight.begin(connection);
  if ("status" in inFlight) return inFlight;
  try {
    const readingSince = performance.now();
    const request = await readRequest(deps, incoming, token, rest, inFlight);
    if ("status" in request) return request;
    // The sender decides how long its body takes, and a secret may have been ended in that time.
    const slow = performance.now() - readingSince > RELOAD_AFTER_MS;
    const current = slow ? await deps.ingest.connections.byToken(token) : connection;
    return current ? await verifyAndStore(deps, current, request, startedAt) : responses.NOT_FOUND;
  } finally {
    inFlight.end();
  }
}

let errorLoggedAt = -Infinity;

/**
 * The entry point for every request to a connection's URL. It finds the connection, reads the body, and passes the
 * request to `verifyAndStore`. It never throws: any error on our side becomes a 503, so that the vendor retries.
 */
export async function receive(deps: ReceiveDeps, incoming: IncomingRequest): Promise<IngestResponse> {
  const startedAt = performance.now();
  const [, token = "", rest = ""] = TARGET.exec(incoming.target) ?? [];
  let connection: LoadedConnection | undefined;
  let response: IngestResponse;
  try {
    if (deps.settings.ROLES.includes("receive")) {
      connection = await deps.ingest.connections.byToken(token);
      response = connection ? await handle(deps, connection, incoming, rest, startedAt) : responses.NOT_FOUND;
    } else {
      response = responses.NOT_RECEIVING;
    }
  } catch (error) {
    response = responses.UNAVAILABLE;
    // Log at most once a second, because every request fails in the same way while the database is unavailable.
    if (performance.now() - errorLoggedAt > SECOND) {
      errorLoggedAt = performance.now();
      deps.log.error({ err: error }, "a request could not be stored, so the response was 503");
    }
  }
  if (connection) deps.ingest.countRefusal(connection, response);
  deps.metrics.requests.inc({ outcome: response.outcome });
  deps.metrics.responseSeconds.observe((performance.now() - startedAt) / SECOND);
  const { status, outcome, eventId } = response;
  deps.tracing?.recordReceipt({ startedAt, method: incoming.method, status, outcome, eventId, connection });
  // Many HTTP clients do not read the response until they have sent the whole body.
  if (incoming.body.readableEnded || response === responses.TOO_SLOW || (await drain(incoming.body))) return response;
  return { ...response, headers: { ...response.headers, connection: "close" } };
}
