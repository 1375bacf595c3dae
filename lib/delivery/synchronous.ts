import { and, eq, isNull } from "drizzle-orm";
import { newId } from "@/lib/base/ids";
import { isJsonObject, parseJson } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import { withTimeout } from "@/lib/base/timeout";
import { attempts, deliveries, deriveQueue, destinations, routes } from "@/lib/db/schema";
import { loadEventViews } from "@/lib/events/stored-event";
import { buildRequest } from "./request";
import { toAttemptRecord, unsentAttempt, type AttemptRecord } from "./send";
import type { Sender } from "./sender";
import { unsealDestination } from "./unseal-destination";

const MAX_VERDICT_BYTES = 256 * KIB;

/** The call ends this long before the deadline, so that its record is there when the vendor has its answer. */
const RECORDING_MS = 50;

export interface HookCall {
  teamId: string;
  eventId: string;
  routeId: string;
  /** The vendor's query, which tells its hooks apart. */
  query: string;
  /** By `performance.now()`. */
  deadline: number;
}

type Route = typeof routes.$inferSelect;
type Destination = typeof destinations.$inferSelect;

/** No trace means that the route's transform skipped it. */
async function call(
  sender: Sender,
  hook: HookCall,
  route: Route,
  destination: Destination,
): Promise<{ trace?: AttemptRecord; verdict?: string }> {
  if (destination.status !== "active") {
    return {
      trace: unsentAttempt(sender, `The destination is ${destination.status}, and the vendor cannot wait for it.`),
    };
  }
  const [event] = await loadEventViews(sender.db, hook.teamId, [hook.eventId]);
  const target = unsealDestination(sender, destination);
  const request = await buildRequest(sender, target, event!, route, 1);
  if (request.kind === "error") return { trace: unsentAttempt(sender, request.error) };
  if (request.kind !== "http") return {};

  const url = new URL(request.url);
  url.search = [url.search.slice(1), hook.query].filter(Boolean).join("&");
  const [startedAt, started] = [sender.clock(), performance.now()];
  const timeoutMs = Math.floor(Math.min(hook.deadline - RECORDING_MS - started, destination.timeoutSeconds * 1000));
  if (timeoutMs <= 0) return { trace: unsentAttempt(sender, "The vendor's time was up before the call could start.") };
  const limits = { timeoutMs, bodyWaitMs: timeoutMs, maxResponseBytes: MAX_VERDICT_BYTES };
  const answer = await sender.outbound.post({ ...request, ...limits, url: url.href });
  const trace = toAttemptRecord(sender, target, request, answer, startedAt, Math.round(performance.now() - started));
  if (!trace.succeeded || "error" in answer || (answer.body.length === 0 && !answer.truncated)) return { trace };
  const verdict = answer.body.toString();
  if (!answer.truncated && isJsonObject(parseJson(verdict))) return { trace, verdict };
  const error = `The answer was not a whole JSON object of at most ${MAX_VERDICT_BYTES / KIB} KiB, so the vendor got {}.`;
  return { trace: { ...trace, error } };
}

function record(
  { db }: Sender,
  { teamId, eventId, routeId }: HookCall,
  destination: Destination,
  trace?: AttemptRecord,
) {
  const [id, destinationId] = [newId("dlv"), destination.id];
  const status = !trace ? "skipped" : trace.succeeded ? "succeeded" : "failed";
  return db.transaction(async (tx) => {
    await tx
      .insert(deliveries)
      .values({ id, teamId, eventId, destinationId, routeId, status, attemptCount: trace ? 1 : 0 });
    if (!trace) return;
    const target = trace.requestHeaders && destination.target;
    await tx.insert(attempts).values({ ...trace, deliveryId: id, number: 1, teamId, trigger: "synchronous", target });
    const counts = trace.succeeded ? { delivered: 1, latenciesMs: [trace.durationMs] } : { failedAttempts: 1 };
    await tx
      .insert(deriveQueue)
      .values({ tallies: [{ teamId, subjectId: destinationId, at: trace.startedAt.getTime(), ...counts }] });
  });
}

/**
 * Passes a stored hook to its route's destination while the vendor waits, and gives the answer to relay, if there is
 * one by the deadline. It is never retried: once the vendor has gone ahead, a verdict is of no use.
 */
export function callSynchronously(sender: Sender, hook: HookCall): Promise<string | undefined> {
  let verdict: string | undefined;
  async function run(): Promise<void> {
    const [found] = await sender.db
      .select()
      .from(routes)
      .innerJoin(destinations, and(eq(destinations.id, routes.destinationId), isNull(destinations.deletedAt)))
      .where(eq(routes.id, hook.routeId));
    if (!found) return;
    const result = await call(sender, hook, found.routes, found.destinations);
    verdict = result.verdict;
    await record(sender, hook, found.destinations, result.trace);
  }
  const done = run().catch((error) =>
    sender.log.error({ err: error, eventId: hook.eventId }, "a synchronous hook failed"),
  );
  return withTimeout(hook.deadline - performance.now(), done, () => {}).then(() => verdict);
}
