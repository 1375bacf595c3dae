import { newId } from "@/lib/base/ids";
import { isJsonObject, parseJson } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import type { Log } from "@/lib/base/log";
import { withTimeout } from "@/lib/base/timeout";
import type { Sql } from "@/lib/db/client";
import type { DestinationStatus } from "@/lib/domain/enums";
import type { EventCache } from "@/lib/events/cache";
import { toEventView } from "@/lib/events/stored-event";
import type { Outbound } from "@/lib/net/outbound";
import type { Tracing } from "@/lib/tracing";
import type { RecordedOutcome } from "./outcome";
import { recordOutcomes } from "./record-outcomes";
import { buildRequest, type BuildRequestDeps, type RouteOutput } from "./request";
import { toAttemptRecord, unsentAttempt, type AttemptRecord } from "./send";
import { startAttemptSpan } from "./trace";
import { unsealDestination, type SealedDestination, type UnsealDeps } from "./unseal-destination";

export interface SynchronousCallDeps extends BuildRequestDeps, UnsealDeps {
  /** The vendor is waiting, so a hook must not use the pool that pages and exports can fill. */
  sql: Sql;
  eventCache: EventCache;
  log: Log;
  outbound: Outbound;
  tracing: Tracing | null;
}

const MAX_RELAYED_BYTES = 256 * KIB;

/** The call ends this long before the deadline, so that the attempt is recorded before the vendor gets its response. */
const RECORDING_MS = 50;

export interface HookCall {
  teamId: string;
  eventId: string;
  routeId: string;
  /** The query string of the vendor's request, which says which of its hooks this is. */
  query: string;
  /** When the vendor must have its response, as a value of `performance.now()`. */
  deadline: number;
}

/** A synchronous route's destination, with the route's own output. */
interface HookDestination extends SealedDestination, RouteOutput {
  status: DestinationStatus;
  transformFailedLately: boolean;
}

async function loadDestination(sql: Sql, routeId: string): Promise<HookDestination | undefined> {
  const [found] = await sql<HookDestination[]>`
    select d.id, d.team_id as "teamId", d.type, d.target, d.status, d.sealed_config as "sealedConfig",
      d.sealed_secret as "sealedSecret", d.sealed_previous_secret as "sealedPreviousSecret",
      to_json(d.previous_secret_expires_at) as "previousSecretExpiresAt", d.timeout_seconds as "timeoutSeconds",
      r.format, r.transform,
      (select true from transform_failures where route_id = r.id) is not null as "transformFailedLately"
    from routes r join destinations d on d.id = r.destination_id and d.deleted_at is null
    where r.id = ${routeId}`;
  return found;
}

interface CallResult {
  /** Absent if the route's transform skipped the event. */
  attempt?: AttemptRecord;
  transformFailed?: boolean;
  bodyToRelay?: string;
}

async function call(deps: SynchronousCallDeps, hook: HookCall, destination: HookDestination): Promise<CallResult> {
  if (destination.status !== "active") {
    return {
      attempt: unsentAttempt(
        deps.clock,
        `The destination is ${destination.status}, and the vendor cannot wait for it.`,
      ),
    };
  }
  const [stored] = await deps.eventCache.loadMany(deps.sql, [hook.eventId]);
  const unsealed = unsealDestination(deps, destination);
  const request = await buildRequest(deps, unsealed, toEventView(stored!), destination, 1);
  if (request.kind === "error") {
    return { attempt: unsentAttempt(deps.clock, request.error), transformFailed: !request.unavailable };
  }
  if (request.kind !== "http") return {};

  const url = new URL(request.url);
  // With `appendPath`, the URL already has the vendor's query.
  if (!unsealed.appendPath) url.search = [url.search.slice(1), hook.query].filter(Boolean).join("&");
  const startedAt = deps.clock();
  const started = performance.now();
  const timeoutMs = Math.floor(Math.min(hook.deadline - RECORDING_MS - started, destination.timeoutSeconds * 1000));
  if (timeoutMs <= 0)
    return { attempt: unsentAttempt(deps.clock, "The vendor's time was up before the call could start.") };
  const limits = { timeoutMs, bodyWaitMs: timeoutMs, maxResponseBytes: MAX_RELAYED_BYTES };
  const facts = { eventId: hook.eventId, destination, number: 1, trigger: "synchronous" };
  const span = deps.tracing && (await startAttemptSpan(deps.tracing, facts, request));
  const response = await deps.outbound.post({ ...request, ...limits, url: url.href });
  const attempt = toAttemptRecord(
    deps.clock,
    unsealed,
    request,
    response,
    startedAt,
    Math.round(performance.now() - started),
  );
  span?.end(attempt);
  if (!attempt.succeeded || "error" in response || (response.body.length === 0 && !response.truncated))
    return { attempt };
  const bodyToRelay = response.body.toString();
  if (!response.truncated && isJsonObject(parseJson(bodyToRelay))) return { attempt, bodyToRelay };
  const error = `The response was not a whole JSON object of at most ${MAX_RELAYED_BYTES / KIB} KiB, so the vendor got {}.`;
  return { attempt: { ...attempt, error } };
}

/** Stores the delivery with its final status. It is never queued, so its attempt is recorded without a lease. */
function record(sql: Sql, hook: HookCall, destination: HookDestination, { attempt, transformFailed }: CallResult) {
  const { teamId, eventId, routeId } = hook;
  const deliveryId = newId("dlv");
  const status = !attempt ? "skipped" : attempt.succeeded ? "succeeded" : "failed";
  const outcome: RecordedOutcome = {
    job: {
      deliveryId,
      destination,
      routeId,
      lease: "",
      trigger: "synchronous",
      alert: false,
      resend: false,
      replayId: null,
      createdMs: attempt?.startedAt.getTime() ?? 0,
      transformFailedLately: destination.transformFailedLately,
    },
    result: status === "failed" ? "extra_attempt_failed" : status,
    attempt,
    transformFailed,
  };
  return sql.begin(async (tx) => {
    await tx`
      insert into deliveries (id, team_id, event_id, destination_id, route_id, status)
      values (${deliveryId}, ${teamId}, ${eventId}, ${destination.id}, ${routeId}, ${status})`;
    await recordOutcomes(tx, [outcome]);
  });
}

/**
 * Forwards a stored event to its route's destination while the vendor waits. Returns the response body to relay to the
 * vendor, if there is one by the deadline. It is never retried, because the vendor has no use for a later response.
 */
export function callSynchronously(deps: SynchronousCallDeps, hook: HookCall): Promise<string | undefined> {
  let bodyToRelay: string | undefined;
  async function run(): Promise<void> {
    const destination = await loadDestination(deps.sql, hook.routeId);
    if (!destination) return;
    const result = await call(deps, hook, destination);
    bodyToRelay = result.bodyToRelay;
    await record(deps.sql, hook, destination, result);
  }
  const done = run().catch((error) =>
    deps.log.error({ err: error, eventId: hook.eventId }, "a synchronous hook failed"),
  );
  return withTimeout(hook.deadline - performance.now(), done, () => {}).then(() => bodyToRelay);
}
