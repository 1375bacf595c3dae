import type { Readable } from "node:stream";
import { SECOND } from "@/lib/base/clock";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import { callerAddress } from "@/lib/net/caller";
import type { Receiving } from ".";
import { connectionUrl } from "./connection";
import type { InFlightRequest } from "./in-flight";
import { inflate } from "./inflate";
import { drain, readBody } from "./read-body";
import type { ReceivedRequest } from "./request";
import * as responses from "./responses";
import type { IngestResponse } from "./responses";
import { verifyAndStore } from "./verify-and-store";

/** A request to /in/{token}, as either door hands it over. */
export interface IncomingRequest {
  method: string;
  /** Path and query as they were sent, starting with /in/. */
  target: string;
  headers: HeaderMap;
  /** The socket's address, where the door can see it. */
  peer: string | undefined;
  body: Readable;
}

const TARGET = /^\/in\/([^/?]*)(.*)$/s;

async function read(
  hub: Receiving,
  arrival: IncomingRequest,
  token: string,
  rest: string,
  seat: InFlightRequest,
): Promise<ReceivedRequest | IngestResponse> {
  const { method, headers, peer } = arrival;
  const declared = Number(headers["content-length"] ?? NaN);
  const encoding = headers["content-encoding"];
  if (declared > MAX_BODY_BYTES) return responses.TOO_LARGE;
  const sent = await readBody(arrival.body, seat, declared >= 0 && !encoding ? declared : MAX_BODY_BYTES);
  if (!Buffer.isBuffer(sent)) return sent;
  const bytes = encoding ? await inflate(sent, encoding, seat) : sent;
  if (!Buffer.isBuffer(bytes)) return bytes;
  seat.shrink(bytes.length);
  return {
    method,
    url: connectionUrl(hub.settings, token) + rest,
    rest,
    headers,
    payload: new Payload(bytes, headers["content-type"]),
    receivedAt: hub.clock(),
    callerAddress: callerAddress(peer, headers["x-forwarded-for"], hub.ingest.trustedProxies),
    compressed: bytes === sent ? undefined : sent,
  };
}

async function answerTo(hub: Receiving, arrival: IncomingRequest, startedAt: number): Promise<IngestResponse> {
  const [, token = "", rest = ""] = TARGET.exec(arrival.target) ?? [];
  const connection = await hub.ingest.connections.byToken(token);
  if (!connection) return responses.NOT_FOUND;
  if (arrival.method === "GET" || arrival.method === "HEAD") return responses.PROBE_OK;
  if (arrival.method !== "POST") return responses.WRONG_METHOD;
  const seat = hub.ingest.inFlight.begin(connection.id);
  if ("status" in seat) return seat;
  try {
    const request = await read(hub, arrival, token, rest, seat);
    return "status" in request ? request : await verifyAndStore(hub, connection, request, startedAt);
  } finally {
    seat.end();
  }
}

let faultLoggedAt = -Infinity;

/** The one way in. It never throws: whatever goes wrong on our side is a 503, so that the vendor tries again. */
export async function receive(hub: Receiving, arrival: IncomingRequest): Promise<IngestResponse> {
  const startedAt = performance.now();
  let answer: IngestResponse;
  try {
    answer = await answerTo(hub, arrival, startedAt);
  } catch (error) {
    answer = responses.UNAVAILABLE;
    // While the database is away every request fails alike.
    if (performance.now() - faultLoggedAt > SECOND) {
      faultLoggedAt = performance.now();
      hub.log.error({ err: error }, "a request could not be stored, and was answered 503");
    }
  }
  hub.metrics.requests.inc({ outcome: answer.outcome });
  hub.metrics.responseSeconds.observe((performance.now() - startedAt) / SECOND);
  // Many senders read no answer until they have sent the whole body.
  if (arrival.body.readableEnded || answer === responses.TOO_SLOW || (await drain(arrival.body))) return answer;
  return { ...answer, headers: { ...answer.headers, connection: "close" } };
}
