import { createHash } from "node:crypto";
import { newId } from "@/lib/base/ids";
import { MAX_HOPS } from "@/lib/base/limits";
import { safeLabel } from "@/lib/base/text";
import type { SkippedRoute } from "@/lib/db/schema";
import type { EventKind } from "@/lib/domain/enums";
import type { ShipmentReport } from "@/lib/domain/shipments";
import { hopsOf } from "@/lib/events/headers";
import type { DedupKey } from "@/lib/providers/types";
import { whySkipped } from "@/lib/rules/filter";
import type { LoadedConnection, LoadedRoute } from "./connection";
import { withoutCredentials, type RedactedRequest } from "./credentials";
import type { ReceivedRequest } from "./request";
import type { Accepted } from "./verify";

/** A `Repeat`, with its parts hashed to 128 bits. */
export interface HashedDedupKey {
  key: string;
  fingerprint: string | null;
  withinSeconds: number | undefined;
}

/** An event and the deliveries that it is owed, ready to commit. */
export interface NewEvent extends RedactedRequest {
  id: string;
  teamId: string;
  connectionId: string;
  provider: string;
  kind: EventKind;
  type: string;
  receivedAt: Date;
  callerAddress: string | null;
  verification: string | null;
  secretId: string | null;
  recovered: boolean;
  body: Buffer;
  dedup: HashedDedupKey | null;
  targets: { destinationId: string; routeId: string | null }[];
  skippedRoutes: SkippedRoute[];
  /** The route whose answer the vendor is waiting for. */
  synchronousRoute?: LoadedRoute;
}

export interface Origin {
  recovered?: boolean;
  /** Makes it a test event, which goes to these destinations alone. */
  testDestinationIds?: string[];
}

const LOOP = `It has passed through a hub ${MAX_HOPS} times, so a destination must be looping back.`;

const UNAWAITED = "A synchronous route takes only hooks whose answer the vendor is waiting for.";

/** Text is hashed as UTF-16, in which two different broken strings stay different. Stored keys depend on this. */
const digest = (scope: string, part: string | Buffer): string =>
  createHash("sha256")
    .update(scope)
    .update(typeof part === "string" ? Buffer.from(part, "utf16le") : part)
    .digest("hex")
    .slice(0, 32);

function markOf(connection: LoadedConnection, admission: Accepted, repeat: DedupKey): HashedDedupKey {
  // Anyone can send an unverified event, so one must never make a verified event a repeat.
  const scope = `${connection.id} ${admission.verification === null ? "unverified" : "verified"} `;
  return {
    key: digest(scope, repeat.key),
    fingerprint: repeat.fingerprint === undefined ? null : digest(scope, repeat.fingerprint),
    withinSeconds: repeat.withinSeconds,
  };
}

export function newEvent(
  connection: LoadedConnection,
  request: ReceivedRequest,
  admission: Accepted,
  { recovered = false, testDestinationIds: picked }: Origin = {},
): NewEvent {
  const { configuredProvider, routes } = connection;
  const { payload, receivedAt } = request;
  const { type, dedup, synchronous } = configuredProvider.describe(request, admission.signedBody);
  const { path, headers, hiddenHeaders } = withoutCredentials(connection, request);
  const event: NewEvent = {
    id: newId("evt", receivedAt),
    teamId: connection.teamId,
    connectionId: connection.id,
    provider: connection.provider,
    kind: picked ? "test" : synchronous ? "hook" : "webhook",
    type: safeLabel(type),
    receivedAt,
    path,
    headers,
    hiddenHeaders,
    callerAddress: request.callerAddress,
    verification: admission.verification,
    secretId: admission.secretId,
    recovered,
    body: payload.bytes,
    dedup: dedup && !picked && !synchronous ? markOf(connection, admission, dedup) : null,
    targets: [],
    skippedRoutes: [],
  };

  let reports: ShipmentReport[] | undefined;
  const shipments = () => (reports ??= configuredProvider.shipments({ type: event.type, payload, receivedAt }));
  const looping = hopsOf(headers) >= MAX_HOPS;
  for (const route of routes) {
    const { id: routeId, destinationId } = route;
    if (picked && !picked.includes(destinationId)) continue;
    const unawaited = !picked && route.synchronous && (!synchronous || recovered);
    const reason = looping
      ? LOOP
      : unawaited
        ? UNAWAITED
        : whySkipped(route, { type: event.type, headers, payload, shipments });
    if (reason !== undefined) event.skippedRoutes.push({ routeId, destinationId, reason });
    else if (route.synchronous && !picked) event.synchronousRoute = route;
    else event.targets.push({ destinationId, routeId });
  }
  for (const destinationId of new Set(picked)) {
    const routed = routes.some((route) => route.destinationId === destinationId);
    if (!routed) event.targets.push({ destinationId, routeId: null });
  }
  return event;
}
