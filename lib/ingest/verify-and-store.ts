import type { EventCache } from "@/lib/events/cache";
import type { LoadedConnection } from "./connection";
import { MASK } from "./credentials";
import { respondToHandshake, type HandshakeDeps } from "./handshake";
import { HOOK_DEADLINE_MS } from "./limits";
import { destinationsOf, newEvent, type NewEvent } from "./new-event";
import { toRejectionRow } from "./rejection-row";
import { queryOf, type ReceivedRequest } from "./request";
import * as responses from "./responses";
import type { IngestResponse } from "./responses";
import { proofUse, type UnclaimedProof } from "./used-proofs";
import {
  acceptedUnsigned,
  accessFailure,
  PROOF_REUSED,
  verifyFetchingKeys,
  verifyRequest,
  type Verification,
} from "./verify";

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

type VerificationOnArrival = Verification & { unclaimedProof?: UnclaimedProof };

async function verifyOnArrival(
  deps: VerifyAndStoreDeps,
  connection: LoadedConnection,
  request: ReceivedRequest,
): Promise<VerificationOnArrival> {
  const result = await verifyFetchingKeys(deps, connection, request);
  if (result.outcome !== "accepted" || result.singleUse === undefined) return result;
  const use = proofUse(connection, request, result.singleUse);
  const claim = await deps.ingest.claimProof(use);
  if (claim !== "unknown") return claim === "claimed" ? result : PROOF_REUSED;
  // The request is about to get a 200, so a rejection of it must never be evicted.
  const rejection = { ...toRejectionRow(deps.keyring, connection, request, "token_reused"), state: "kept" as const };
  return { ...result, unclaimedProof: { use, rejection } };
}

/**
 * A test event is made by this process and can be trusted. So it is accepted unsigned if the connection has no secret
 * yet, or if only the vendor's private key could sign it.
 */
function verifyTestEvent(connection: LoadedConnection, request: ReceivedRequest): VerificationOnArrival {
  const result = connection.configuredProvider.usesKeyPair ? undefined : verifyRequest(connection, request);
  return result && result.outcome !== "held" ? result : acceptedUnsigned(request);
}

/**
 * Verifies a request, and stores it as an event, a held request or a rejection. The response is returned only after the
 * commit. Probes (a vendor testing that the URL is reachable) and handshakes (a vendor's challenge to prove who owns
 * the URL) get their response and become no event. `startedAt` is when the request arrived, as a value of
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
  if (handshake) return isTest ? responses.PROBE_OK : respondToHandshake(deps, connection, request, handshake);

  const result = isTest ? verifyTestEvent(connection, request) : await verifyOnArrival(deps, connection, request);
  if (result.outcome === "rejected") {
    await deps.ingest.reject(toRejectionRow(deps.keyring, connection, request, result.reason));
    return responses.rejected(connection, result.reason);
  }
  if (connection.overQuota) return responses.OVER_QUOTA;

  const own = configuredProvider.responseTo(request);
  const respond = (usual: IngestResponse) => (own ? responses.providerResponse(usual.outcome, own) : usual);
  if (result.outcome === "held") {
    const held = await deps.ingest.hold(toRejectionRow(deps.keyring, connection, request, null));
    return held ? respond(responses.HELD) : responses.HOLD_FULL;
  }

  const event = newEvent(connection, request, result, { testDestinationIds });
  if (result.unclaimedProof) event.unclaimedProof = result.unclaimedProof;
  const { id, duplicate, spooled } = await deps.ingest.store(event);
  if (spooled) return event.kind === "hook" ? responses.ok("spooled", "{}") : respond(responses.SPOOLED);
  if (!duplicate) startDelivery(deps, connection, event);
  const outcome = duplicate ? "duplicate" : "stored";
  if (event.kind === "hook") return responses.ok(outcome, await relayHook(deps, event, startedAt));
  const response = respond(responses.ok(outcome, `{"id":"${id}","duplicate":${duplicate}}`));
  response.eventId = id;
  return response;
}
