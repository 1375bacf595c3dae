import { and, eq, isNull } from "drizzle-orm";
import { newId } from "@/lib/base/ids";
import { isJsonObject, parseJson } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import type { Log } from "@/lib/base/log";
import { withTimeout } from "@/lib/base/timeout";
import type { Database } from "@/lib/db/client";
import { attempts, deliveries, deriveQueue, destinations, routes } from "@/lib/db/schema";
import { loadEventViews } from "@/lib/events/stored-event";
import type { Outbound } from "@/lib/net/outbound";
import { buildRequest, type BuildRequestDeps } from "./request";
import { toAttemptRecord, unsentAttempt, type AttemptRecord } from "./send";
import { unsealDestination, type UnsealDeps } from "./unseal-destination";

export interface SynchronousCallDeps extends BuildRequestDeps, UnsealDeps {
  db: Database;
  log: Log;
  outbound: Outbound;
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

type Route = typeof routes.$inferSelect;
type Destination = typeof destinations.$inferSelect;

/** Calls the destination. The result has no `attempt` if the route's transform skipped the event. */
async function call(
  deps: SynchronousCallDeps,
  hook: HookCall,
  route: Route,
  destination: Destination,
): Promise<{ attempt?: AttemptRecord; bodyToRelay?: string }> {
  if (destination.status !== "active") {
    return {
      attempt: unsentAttempt(
        deps.clock,
        `The destination is ${destination.status}, and the vendor cannot wait for it.`,
      ),
    };
  }
  const [event] = await loadEventViews(deps.db, hook.teamId, [hook.eventId]);
  const unsealed = unsealDestination(deps, destination);
  const request = await buildRequest(deps, unsealed, event!, route, 1);
  if (request.kind === "error") return { attempt: unsentAttempt(deps.clock, request.error) };
  if (request.kind !== "http") return {};

  const url = new URL(request.url);
  url.search = [url.search.slice(1), hook.query].filter(Boolean).join("&");
  const startedAt = deps.clock();
  const started = performance.now();
  const timeoutMs = Math.floor(Math.min(hook.deadline - RECORDING_MS - started, destination.timeoutSeconds * 1000));
  if (timeoutMs <= 0)
    return { attempt: unsentAttempt(deps.clock, "The vendor's time was up before the call could start.") };
  const limits = { timeoutMs, bodyWaitMs: timeoutMs, maxResponseBytes: MAX_RELAYED_BYTES };
  const response = await deps.outbound.post({ ...request, ...limits, url: url.href });
  const attempt = toAttemptRecord(
    deps.clock,
    unsealed,
    request,
    response,
    startedAt,
    Math.round(performance.now() - started),
  );
  if (!attempt.succeeded || "error" in response || (response.body.length === 0 && !response.truncated))
    return { attempt };
  const bodyToRelay = response.body.toString();
  if (!response.truncated && isJsonObject(parseJson(bodyToRelay))) return { attempt, bodyToRelay };
  const error = `The response was not a whole JSON object of at most ${MAX_RELAYED_BYTES / KIB} KiB, so the vendor got {}.`;
  return { attempt: { ...attempt, error } };
}

function record(
  db: Database,
  { teamId, eventId, routeId }: HookCall,
  destination: Destination,
  attempt?: AttemptRecord,
) {
  const id = newId("dlv");
  const destinationId = destination.id;
  const status = !attempt ? "skipped" : attempt.succeeded ? "succeeded" : "failed";
  return db.transaction(async (tx) => {
    await tx
      .insert(deliveries)
      .values({ id, teamId, eventId, destinationId, routeId, status, attemptCount: attempt ? 1 : 0 });
    if (!attempt) return;
    const target = attempt.requestHeaders && destination.target;
    await tx.insert(attempts).values({ ...attempt, deliveryId: id, number: 1, teamId, trigger: "synchronous", target });
    const counts = attempt.succeeded ? { delivered: 1, latenciesMs: [attempt.durationMs] } : { failedAttempts: 1 };
    await tx
      .insert(deriveQueue)
      .values({ tallies: [{ teamId, subjectId: destinationId, at: attempt.startedAt.getTime(), ...counts }] });
  });
}

/**
 * Forwards a stored event to its route's destination while the vendor waits. Returns the response body to relay to the
 * vendor, if there is one by the deadline. It is never retried, because the vendor has no use for a later response.
 */
export function callSynchronously(deps: SynchronousCallDeps, hook: HookCall): Promise<string | undefined> {
  let bodyToRelay: string | undefined;
  async function run(): Promise<void> {
    const [found] = await deps.db
      .select()
      .from(routes)
      .innerJoin(destinations, and(eq(destinations.id, routes.destinationId), isNull(destinations.deletedAt)))
      .where(eq(routes.id, hook.routeId));
    if (!found) return;
    const result = await call(deps, hook, found.routes, found.destinations);
    bodyToRelay = result.bodyToRelay;
    await record(deps.db, hook, found.destinations, result.attempt);
  }
  const done = run().catch((error) =>
    deps.log.error({ err: error, eventId: hook.eventId }, "a synchronous hook failed"),
  );
  return withTimeout(hook.deadline - performance.now(), done, () => {}).then(() => bodyToRelay);
}
