import type { EventCache } from "@/lib/events/cache";
import type { Handshake } from "@/lib/providers/types";
import type { LoadedConnection } from "./connection";
import { MASK } from "./credentials";
import type { Examined } from "./examine";
import type { Examiner } from "./examiner";
import { respondToHandshake, type HandshakeDeps } from "./handshake";
import { HOOK_DEADLINE_MS } from "./limits";
import { destinationsOf, type NewEvent } from "./new-event";
import { queryOf, type ReceivedRequest } from "./request";
import * as responses from "./responses";
import type { IngestResponse } from "./responses";
import { accessFailure } from "./verify";

/** A stored synchronous hook, to be sent to its route's destination while the vendor waits. */
export interface HookToRelay {
  teamId: string;
  eventId: string;
  routeId: string;
  /** The vendor's query string, without credentials. */
  query: string;
  /** When the vendor must have its response, as a value of `performance.now()`. */
  deadline: number;
}

export interface VerifyAndStoreDeps extends HandshakeDeps {
  examiner: Examiner;
  eventCache: EventCache;
  engine: { wake(destinationIds: string[]): void };
  /** Calls the hook's destination. Resolves to the body to relay, or to undefined if there is none by the deadline. */
  callSynchronously(hook: HookToRelay): Promise<string | undefined>;
}

/**
 * Returns the response body for a synchronous hook, a request whose vendor waits for that body and acts on it. This is
 * the destination's own response, or else `{}`, which tells the vendor to go ahead.
 */
async function relayHook(deps: VerifyAndStoreDeps, event: NewEvent, startedAt: number): Promise<string> {
  if (!event.synchronousRoute) return "{}";
  const pairs = queryOf(event.path).split("&");
  const body = await deps.callSynchronously({
    teamId: event.teamId,
    eventId: event.id,
    routeId: event.synchronousRoute.id,
    query: pairs.filter((pair) => !pair.endsWith(`=${MASK}`)).join("&"),
    deadline: startedAt + HOOK_DEADLINE_MS,
  });
  return body ?? "{}";
}

/** Caches a newly stored event, so that it need not be read back, and tells the engine that it has deliveries. */
function startDelivery(deps: VerifyAndStoreDeps, { options }: LoadedConnection, event: NewEvent): void {
  // The items of a split batch are not cached, because some of them may have been duplicates.
  if (event.items) return deps.engine.wake(destinationsOf(event));
  const { id, teamId, connectionId, provider, kind, type, receivedAt, method, path, headers, body, verification } =
    event;
  const verified = verification !== null;
  deps.eventCache.add({
    id,
    teamId,
    connectionId,
    provider,
    kind,
    type,
    receivedAt,
    method,
    path,
    headers,
    body,
    verified,
    options,
    hiddenHeaderNames: null,
  });
  deps.engine.wake(destinationsOf(event));
}

/** Examines a request, with the steps that need the network or the database: a vendor's key and a single-use proof. */
async function examineOnArrival(
  { examiner, vendorKeys, ingest }: VerifyAndStoreDeps,
  connection: LoadedConnection,
  request: ReceivedRequest,
  testDestinationIds: string[] | undefined,
): Promise<Exclude<Examined, { outcome: "needsKey" }>> {
  let result = await examiner.examine(connection, request, { testDestinationIds });
  while (result.outcome === "needsKey") {
    const keys = await vendorKeys.get(connection.teamId, result.keyToFetch, request.receivedAt);
    result = await examiner.examine(connection, { ...request, vendorKeys: keys }, { keyWasAskedFor: true });
  }
  if (result.outcome !== "accepted" || !result.proofUse) return result;
  const claim = await ingest.claimProof(result.proofUse);
  if (claim === "claimed") return result;
  const reused = await examiner.examine(connection, request, { proofReused: true });
  if (reused.outcome !== "rejected") throw new Error("A request with a reused proof was not rejected.");
  if (claim !== "unknown") return reused;
  // The request is about to get a 200, so a rejection of it must never be evicted.
  result.event.unclaimedProof = { use: result.proofUse, rejection: { ...reused.row, state: "kept" } };
  return result;
}

/** Responds to a handshake. One that may be a genuine event is stored first, so that the 200 cannot lose it. */
async function takeHandshake(
  deps: VerifyAndStoreDeps,
  connection: LoadedConnection,
  request: ReceivedRequest,
  handshake: Handshake,
): Promise<IngestResponse> {
  if (handshake.mayBeEvent) {
    const result = await deps.examiner.examine(connection, request, { isHandshake: true });
    if (result.outcome === "accepted") {
      if (connection.overQuota) return responses.OVER_QUOTA;
      await deps.ingest.store(result.event);
    }
  }
  return respondToHandshake(deps, connection, request, handshake);
}

/**
 * Verifies a request, and stores it as an event, a held request or a rejection. The response is returned only after the
 * commit. Probes (a vendor testing that the URL is reachable) and handshakes (a vendor's challenge to prove who owns
 * the URL) get their response and are never forwarded. `startedAt` is when the request arrived, as a value of
 * `performance.now()`.
 */
export async function verifyAndStore(
  deps: VerifyAndStoreDeps,
  connection: LoadedConnection,
  request: ReceivedRequest,
  startedAt: number,
  testDestinationIds?: string[],
): Promise<IngestResponse> {
  const { configuredProvider } = connection;
  if (configuredProvider.isProbe(request) && !accessFailure(connection, request)) return responses.PROBE_OK;

  const isTest = testDestinationIds !== undefined;
  const handshake = configuredProvider.handshake(request);
  if (handshake) return isTest ? responses.PROBE_OK : takeHandshake(deps, connection, request, handshake);

  const result = await examineOnArrival(deps, connection, request, testDestinationIds);
  if (result.outcome === "rejected") {
    await deps.ingest.reject(result.row);
    return responses.rejected(connection, result.reason);
  }
  if (connection.overQuota) return responses.OVER_QUOTA;

  const own = result.response;
  const respond = (usual: IngestResponse) => (own ? responses.providerResponse(usual.outcome, own) : usual);
  if (result.outcome === "held") {
    const held = await deps.ingest.hold(result.row);
    return held ? respond(responses.HELD) : responses.HOLD_FULL;
  }

  const event = result.event;
  const { id, duplicate, spooled } = await deps.ingest.store(event);
  if (spooled) return event.kind === "hook" ? responses.ok("spooled", "{}") : respond(responses.SPOOLED);
  if (!duplicate) startDelivery(deps, connection, event);
  const outcome = duplicate ? "duplicate" : "stored";
  if (event.kind === "hook") return { ...responses.ok(outcome, await relayHook(deps, event, startedAt)), eventId: id };
  const response = respond(responses.ok(outcome, `{"id":"${id}","duplicate":${duplicate}}`));
  response.eventId = id;
  return response;
}
