import { SECOND } from "@/lib/base/clock";
import type { Log } from "@/lib/base/log";
import type { Metrics } from "@/lib/base/metrics";
import type { Database } from "@/lib/db/client";
import { overLimitUntil } from "@/lib/db/rate-limit";
import { databaseNow } from "@/lib/db/run";
import type { EventCache } from "@/lib/events/cache";
import { toEventView } from "@/lib/events/stored-event";
import type { EventView } from "@/lib/rules/event-view";
import type { Tracing } from "@/lib/tracing";
import { LEASE_MARGIN_SECONDS, type ClaimedDestination, type DeliveryJob } from "./claim";
import { abandoned, outcomeOf, postponed, type Outcome } from "./outcome";
import { waitForTurn } from "./pacing";
import { buildRequest, type BuildRequestDeps, type OutgoingRequest } from "./request";
import { send, unsentAttempt, type SendDeps } from "./send";
import { startAttemptSpan } from "./trace";
import { unsealDestination, type UnsealDeps, type UnsealedDestination } from "./unseal-destination";

export interface PrepareDeps extends BuildRequestDeps, UnsealDeps {
  db: Database;
  eventCache: EventCache;
}

export interface AttemptDeps extends PrepareDeps, SendDeps {
  log: Log;
  metrics: Metrics;
  tracing: Tracing | null;
  /** Aborted when the hub is stopping and cuts short the attempts that are still running. */
  shutdown: AbortSignal;
}

/** Mail beyond this rate limit waits for the next hour, and does not use up an attempt. */
const TEAM_MAIL_LIMIT = { count: 100, seconds: 3600 };

export const overMailLimitUntil = (db: Database, teamId: string): Promise<Date | null> =>
  overLimitUntil(db, `event mail ${teamId}`, TEAM_MAIL_LIMIT);

/** A delivery fails when this many of its leases in a row have expired, because its attempt may be ending the process. */
export const MAX_EXPIRED_LEASES = 5;
const EXPIRED_LEASES_ERROR =
  `Its lease ran out ${MAX_EXPIRED_LEASES} times in a row before a result was recorded. ` +
  "Each time, the process that had taken it stopped or did not report back, so the destination may have received it.";

/**
 * An attempt that ends the process also ends the others that were running, and all their leases expire together. From
 * the second time, each waits for a random part of this time, so that only the one that is the cause keeps expiring.
 */
const MAX_WAIT_AFTER_EXPIRY_MS = 10 * SECOND;

/** Preparing may use this much of the lease's margin. The rest is needed for recording the outcome. */
const MAX_PREPARING_MS = (LEASE_MARGIN_SECONDS - 5) * SECOND;
const WAIT_AFTER_ERROR_MS = 5 * SECOND;

/** The jobs of one claim share their destination, so its secrets are decrypted only once. */
const unsealedDestinations = new WeakMap<ClaimedDestination, UnsealedDestination>();

export interface Prepared {
  event: EventView;
  unsealed: UnsealedDestination;
  request: OutgoingRequest;
}

/** Builds the job's request. If the job needs no request, or cannot make one now, it returns the outcome instead. */
export async function prepare(deps: PrepareDeps, job: DeliveryJob): Promise<Prepared | Outcome> {
  const needsAttempt = job.resend || job.status === "pending" || job.status === "retrying";
  if (needsAttempt && job.eventId) {
    if (job.expiredLeases >= MAX_EXPIRED_LEASES) return abandoned(job, unsentAttempt(deps.clock, EXPIRED_LEASES_ERROR));
    if (job.leaseExpired && job.expiredLeases > 1) return postponed(job, Math.random() * MAX_WAIT_AFTER_EXPIRY_MS);
  }
  const stored = needsAttempt && job.eventId ? await deps.eventCache.load(job.eventId, job.size) : undefined;
  if (!stored) return { job, result: "not_needed" };

  const { destination } = job;
  await waitForTurn(destination.teamId);
  const event = toEventView(stored);
  const unsealed = unsealedDestinations.get(destination) ?? unsealDestination(deps, destination);
  unsealedDestinations.set(destination, unsealed);
  const request = await buildRequest(deps, unsealed, event, job, job.attemptCount + 1);
  if (request.kind === "skipped") return { job, result: "skipped" };
  // Our own congestion is no failure of the delivery, and must not use up one of its attempts.
  if (request.kind === "error" && request.unavailable) return postponed(job, WAIT_AFTER_ERROR_MS);
  if (request.kind === "error") return outcomeOf(job, unsentAttempt(deps.clock, request.error), { sent: false });
  if (request.kind === "mail") {
    const until = await overMailLimitUntil(deps.db, destination.teamId);
    if (until) return postponed(job, until.getTime() - (await databaseNow(deps.db)).getTime());
  }
  return performance.now() - job.leasedAt > MAX_PREPARING_MS ? postponed(job, 0) : { event, unsealed, request };
}

/** Makes one attempt of a leased delivery, for either engine. It never rejects: an error of ours postpones the job. */
export async function attempt(deps: AttemptDeps, job: DeliveryJob): Promise<Outcome> {
  try {
    const prepared = await prepare(deps, job);
    if ("result" in prepared) return deps.shutdown.aborted ? postponed(job, 0) : prepared;
    const { destination, deliveryId, trigger } = job;
    const facts = { eventId: prepared.event.id, destination, deliveryId, number: job.attemptCount + 1, trigger };
    const span = deps.tracing && (await startAttemptSpan(deps.tracing, facts, prepared.request));
    const record = await send(deps, prepared.unsealed, prepared.request, destination.timeoutSeconds);
    span?.end(record);
    if (deps.shutdown.aborted && !record.succeeded) return postponed(job, 0);
    deps.metrics.attempts.inc({ result: record.succeeded ? "succeeded" : "failed" });
    deps.metrics.attemptSeconds.observe(record.durationMs / SECOND);
    const { id, headers } = prepared.event;
    return outcomeOf(job, { ...record, event: { id, headers } }, { sent: true });
  } catch (error) {
    deps.log.error(
      { err: error, deliveryId: job.deliveryId },
      "an attempt could not be made, and will be tried again shortly",
    );
    return postponed(job, WAIT_AFTER_ERROR_MS);
  }
}
