import { callSynchronously } from "@/lib/delivery/synchronous";
import type { Receiving } from ".";
import type { LoadedConnection } from "./connection";
import { MASK } from "./credentials";
import { HOOK_DEADLINE_MS } from "./limits";
import { newEvent, type NewEvent } from "./new-event";
import { toRejectionRow } from "./rejection-row";
import { queryOf, type ReceivedRequest } from "./request";
import * as responses from "./responses";
import type { IngestResponse } from "./responses";
import { acceptedUnsigned, accessFailure, verifyRequest } from "./verify";

/** The destination's verdict, or the `{}` that lets the vendor go ahead. */
async function relay(hub: Receiving, event: NewEvent, startedAt: number): Promise<string> {
  if (!event.synchronousRoute) return "{}";
  const pairs = queryOf(event.path).split("&");
  const verdict = await callSynchronously(hub, {
    teamId: event.teamId,
    eventId: event.id,
    routeId: event.synchronousRoute.id,
    query: pairs.filter((pair) => !pair.endsWith(`=${MASK}`)).join("&"),
    deadline: startedAt + HOOK_DEADLINE_MS,
  });
  return verdict ?? "{}";
}

function handOn(hub: Receiving, { options }: LoadedConnection, event: NewEvent): void {
  const { id, teamId, connectionId, provider, kind, type, receivedAt, headers, body, verification } = event;
  const verified = verification !== null;
  hub.eventCache.add({
    id,
    teamId,
    connectionId,
    provider,
    kind,
    type,
    receivedAt,
    headers,
    body,
    verified,
    options,
    hiddenHeaderNames: null,
  });
  hub.engine.wake(event.targets.map(({ destinationId }) => destinationId));
}

/** Verifies a request, commits what must be kept of it, and only then gives the answer. */
export async function verifyAndStore(
  hub: Receiving,
  connection: LoadedConnection,
  request: ReceivedRequest,
  startedAt: number,
  testDestinationIds?: string[],
): Promise<IngestResponse> {
  const { configuredProvider } = connection;
  if (configuredProvider.isProbe(request) && !accessFailure(connection, request)) return responses.PROBE_OK;

  let judgement = verifyRequest(connection, request);
  if (judgement.outcome === "refused") {
    await hub.ingest.reject(toRejectionRow(hub, connection, request, judgement.reason));
    return responses.REJECTED;
  }
  const challenge = configuredProvider.handshake(request);
  if (challenge) return responses.providerResponse("handshake", challenge);
  if (connection.overQuota) return responses.OVER_QUOTA;

  if (judgement.outcome === "held") {
    if (!testDestinationIds) {
      if (!(await hub.ingest.hold(toRejectionRow(hub, connection, request, null)))) return responses.HOLD_FULL;
      return configuredProvider.response
        ? responses.providerResponse("held", configuredProvider.response)
        : responses.HELD;
    }
    // A test event is made in this process, so a newcomer can send one before there is a secret to sign it with.
    judgement = acceptedUnsigned(request);
  }

  const event = newEvent(connection, request, judgement, { testDestinationIds });
  const { id, duplicate } = await hub.ingest.store(event);
  if (!duplicate) handOn(hub, connection, event);
  const outcome = duplicate ? "duplicate" : "stored";
  if (event.kind === "hook") return responses.accepted(outcome, await relay(hub, event, startedAt));
  const answer = configuredProvider.response
    ? responses.providerResponse(outcome, configuredProvider.response)
    : responses.accepted(outcome, `{"id":"${id}","duplicate":${duplicate}}`);
  answer.eventId = id;
  return answer;
}
