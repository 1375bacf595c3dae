import { createHash } from "node:crypto";
import { newId } from "@/lib/base/ids";
import { MAX_HOPS } from "@/lib/base/limits";
import { type Payload } from "@/lib/base/payload";
import { safeLabel } from "@/lib/base/text";
import type { SkippedRoute } from "@/lib/db/schema";
import type { EventKind } from "@/lib/domain/enums";
import type { ShipmentReport } from "@/lib/domain/shipments";
import { hopsOf } from "@/lib/events/headers";
import type { DedupConditions, DedupKey } from "@/lib/providers/types";
import { whySkipped } from "@/lib/rules/filter";
import { orderGroupOf } from "@/lib/rules/order-key";
import type { LoadedConnection, LoadedRoute } from "./connection";
import { withoutCredentials, type RedactedRequest } from "./credentials";
import { MAX_SPLIT_OVERHEAD_BYTES, ROUTE_BYTES } from "./limits";
import type { ReceivedRequest } from "./request";
import type { UnclaimedProof } from "./used-proofs";
import type { Accepted } from "./verify";

/** A provider's `DedupKey`, with its key and fingerprint each hashed to 128 bits. */
export interface HashedDedupKey extends DedupConditions {
  key: string;
  fingerprint: string | null;
}

/** An event that is ready to be stored, with the result of routing it. */
export interface NewEvent extends RedactedRequest {
  id: string;
  teamId: string;
  connectionId: string;
  provider: string;
  kind: EventKind;
  type: string;
  receivedAt: Date;
  method: string;
  callerAddress: string | null;
  /** How the request was verified. Null if it was accepted unsigned. */
  verification: string | null;
  secretId: string | null;
  /** True if the request was held or rejected at first, and passed verification later. */
  recovered: boolean;
  /** True if the event comes from the vendor's test mode or sandbox. */
  testMode: boolean;
  body: Buffer;
  /** Null if the event is never deduplicated. */
  dedup: HashedDedupKey | null;
  /** The destinations that get a delivery of this event. */
  targets: { destinationId: string; routeId: string | null; orderGroup?: string; delaySeconds?: number }[];
  skippedRoutes: SkippedRoute[];
  /** The route whose destination is called while the vendor waits, and whose response is relayed to the vendor. */
  synchronousRoute?: LoadedRoute;
  /** For a batch that is split: the events that are stored in its place. The batch itself then has no targets. */
  items?: NewEvent[];
  /** For an item of a split batch: the id under which the whole request is kept. */
  batchId?: string;
  /** Set if the request is not fully verified yet. Such an event may only go to the spool. */
  unclaimedProof?: UnclaimedProof;
}

export interface NewEventOptions {
  recovered?: boolean;
  /** If given, the event is a test event, and goes only to these destinations. */
  testDestinationIds?: string[];
  /** Set if the request was taken for a handshake. No route takes it then. */
  isHandshake?: boolean;
}

const LOOP_REASON = `This event has passed through a hub ${MAX_HOPS} times, so a destination must be looping back to a connection URL.`;

const HANDSHAKE_REASON =
  "Its body has the connection's challenge name, so it was taken for a handshake and the challenge was echoed.";

const NOT_SYNCHRONOUS_REASON =
  "This route is synchronous, and the vendor was not waiting for a response to this event.";

/**
 * Text is hashed as UTF-16, because UTF-8 would turn different lone surrogates into the same bytes. Do not change this
 * function: the deduplication keys in the database were made with it.
 */
const digest = (scope: string, part: string | Buffer): string =>
  createHash("sha256")
    .update(scope)
    .update(typeof part === "string" ? Buffer.from(part, "utf16le") : part)
    .digest("hex")
    .slice(0, 32);

function hashDedupKey(connection: LoadedConnection, accepted: Accepted, dedup: DedupKey): HashedDedupKey {
  // Anyone can send an unverified event, so a verified event must never count as a duplicate of one.
  const scope = `${connection.id} ${accepted.verification === null ? "unverified" : "verified"} `;
  return {
    key: digest(scope, dedup.key),
    fingerprint: dedup.fingerprint === undefined ? null : digest(scope, dedup.fingerprint),
    withinSeconds: dedup.withinSeconds,
    alsoSame: dedup.alsoSame,
    latestOnly: dedup.latestOnly,
  };
}

/** Builds one event from a request, without deliveries. `payload` is its body as it is stored, without secrets. */
function unroutedEvent(
  connection: LoadedConnection,
  request: ReceivedRequest,
  accepted: Accepted,
  { recovered = false, testDestinationIds }: NewEventOptions,
): { event: NewEvent; payload: Payload } {
  const { configuredProvider } = connection;
  const { method, receivedAt } = request;
  const payload = configuredProvider.withoutSecrets(request.payload);
  const { path, headers, hiddenHeaders } = withoutCredentials(connection, request);
  const { type, dedup, synchronous, testMode } = configuredProvider.describe(request, accepted.signedBody, {
    ...request,
    headers,
    payload,
  });
  const isTest = testDestinationIds !== undefined;
  const event: NewEvent = {
    id: newId("evt", receivedAt),
    teamId: connection.teamId,
    connectionId: connection.id,
    provider: connection.provider,
    kind: isTest ? "test" : synchronous ? "hook" : "webhook",
    type: safeLabel(type),
    receivedAt,
    method,
    path,
    headers,
    hiddenHeaders,
    callerAddress: request.callerAddress,
    verification: accepted.verification,
    secretId: accepted.secretId,
    recovered,
    testMode,
    body: payload.bytes,
    dedup: dedup && connection.deduplicate && !isTest ? hashDedupKey(connection, accepted, dedup) : null,
    targets: [],
    skippedRoutes: [],
  };
  return { event, payload };
}

/** Decides which of the connection's routes take the event, and records that in it. */
function addRoutes(
  { configuredProvider, routes }: LoadedConnection,
  event: NewEvent,
  payload: Payload,
  { testDestinationIds, isHandshake }: NewEventOptions,
): NewEvent {
  const { method, path, headers, receivedAt } = event;
  const isTest = testDestinationIds !== undefined;
  let reports: ShipmentReport[] | undefined;
  const shipments = () => (reports ??= configuredProvider.shipments({ type: event.type, payload, receivedAt }));
  const filtered = { type: event.type, method, path, headers, payload, shipments };
  const looping = hopsOf(headers) >= MAX_HOPS;
  function skipReason(route: LoadedRoute): string | undefined {
    if (looping) return LOOP_REASON;
    if (isHandshake) return HANDSHAKE_REASON;
    const vendorIsWaiting = event.kind === "hook" && !event.recovered;
    if (route.synchronous && !vendorIsWaiting && !isTest) return NOT_SYNCHRONOUS_REASON;
    return whySkipped(route, filtered);
  }

  for (const route of routes) {
    const { id: routeId, destinationId, delaySeconds } = route;
    if (isTest && !testDestinationIds.includes(destinationId)) continue;
    const reason = skipReason(route);
    if (reason !== undefined) event.skippedRoutes.push({ routeId, destinationId, reason });
    else if (route.synchronous && !isTest) event.synchronousRoute = route;
    else event.targets.push({ destinationId, routeId, orderGroup: orderGroupOf(route, filtered), delaySeconds });
  }
  // A test event also goes to the chosen destinations that have no route from this connection.
  for (const destinationId of new Set(testDestinationIds)) {
    const routed = routes.some((route) => route.destinationId === destinationId);
    if (!routed) event.targets.push({ destinationId, routeId: null });
  }
  return event;
}

/** Builds one event from a request, and decides which of the connection's routes take it. */
export function routedEvent(
  connection: LoadedConnection,
  request: ReceivedRequest,
  accepted: Accepted,
  options: NewEventOptions = {},
): NewEvent {
  const { event, payload } = unroutedEvent(connection, request, accepted, options);
  return addRoutes(connection, event, payload, options);
}

/** Returns an event for each item of a batch, or undefined if the request is no batch or is too large to split. */
function eventsOfItems(
  connection: LoadedConnection,
  request: ReceivedRequest,
  accepted: Accepted,
  options: NewEventOptions,
): NewEvent[] | undefined {
  const payloads = connection.configuredProvider.split(request.payload) ?? [];
  const overhead =
    JSON.stringify(request.headers).length + request.rest.length + connection.routes.length * ROUTE_BYTES;
  if (payloads.length < 2 || payloads.length * overhead > MAX_SPLIT_OVERHEAD_BYTES) return undefined;
  const batchId = newId("bat", request.receivedAt);
  const keys = new Set<string>();
  return payloads.map((payload) => {
    const item = routedEvent(connection, { ...request, payload }, { ...accepted, signedBody: payload.bytes }, options);
    item.batchId = batchId;
    if (item.dedup) {
      // The vendor sent these items side by side, so a shared key alone does not make one a retry of the other.
      if (keys.has(item.dedup.key)) item.dedup.alsoSame = ["body"];
      keys.add(item.dedup.key);
    }
    return item;
  });
}

/** Builds what is stored for an accepted request: its event or, if its connection splits batches, one for each item. */
export function newEvent(
  connection: LoadedConnection,
  request: ReceivedRequest,
  accepted: Accepted,
  options: NewEventOptions = {},
): NewEvent {
  const { event, payload } = unroutedEvent(connection, request, accepted, options);
  const items =
    connection.splitBatches && event.kind === "webhook" && eventsOfItems(connection, request, accepted, options);
  return items ? { ...event, dedup: null, items } : addRoutes(connection, event, payload, options);
}

/** A split batch is stored as its items, all in one commit. */
export const partsOf = (event: NewEvent): NewEvent[] => event.items ?? [event];

/** Returns the ids of the destinations that get a delivery of the event, or of any of its items. */
export const destinationsOf = (event: NewEvent): string[] =>
  event.items
    ? [...new Set(event.items.flatMap(destinationsOf))]
    : event.targets.map(({ destinationId }) => destinationId);
