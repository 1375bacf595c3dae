import { SECOND } from "@/lib/base/clock";
import { overLimitUntil } from "@/lib/db/rate-limit";
import { toEventView } from "@/lib/events/stored-event";
import type { EventView } from "@/lib/rules/event-view";
import { LEASE_MARGIN_SECONDS, type ClaimedDestination, type DeliveryJob } from "./claim";
import { deferred, outcomeOf, type Outcome } from "./outcome";
import { buildRequest, type OutgoingRequest } from "./request";
import { send, unsentAttempt } from "./send";
import type { Sender } from "./sender";
import { unsealDestination, type UnsealedDestination } from "./unseal-destination";

/** Mail beyond this waits for the next hour, and uses up no attempt. */
const TEAM_MAIL_LIMIT = { count: 100, seconds: 3600 };

export const overMailLimitUntil = ({ db }: Sender, teamId: string): Promise<Date | null> =>
  overLimitUntil(db, `event mail ${teamId}`, TEAM_MAIL_LIMIT);

/** What is left of the lease's margin is for recording. */
const MAX_PREPARING_MS = (LEASE_MARGIN_SECONDS - 5) * SECOND;
const WAIT_AFTER_FAULT_MS = 5 * SECOND;

/** The jobs of one claim share their destination, so its secrets are opened once. */
const opened = new WeakMap<ClaimedDestination, UnsealedDestination>();

export interface Prepared {
  event: EventView;
  target: UnsealedDestination;
  request: OutgoingRequest;
}

/** The request to make, or the outcome of a job that ends without one. */
export async function prepare(sender: Sender, job: DeliveryJob): Promise<Prepared | Outcome> {
  const owed = job.resend || job.status === "pending" || job.status === "retrying";
  const stored = owed && job.eventId ? await sender.eventCache.load(job.eventId, job.size) : undefined;
  if (!stored) return { job, result: "void" };

  const [event, { destination }] = [toEventView(stored), job];
  const target = opened.get(destination) ?? unsealDestination(sender, destination);
  opened.set(destination, target);
  const request = await buildRequest(sender, target, event, job, job.attemptCount + 1);
  if (request.kind === "skipped") return { job, result: "skipped" };
  if (request.kind === "error") return outcomeOf(job, unsentAttempt(sender, request.error), { sent: false });
  if (request.kind === "mail") {
    const until = await overMailLimitUntil(sender, destination.teamId);
    if (until) return deferred(job, until.getTime() - sender.clock().getTime());
  }
  return performance.now() - job.leasedAt > MAX_PREPARING_MS ? deferred(job, 0) : { event, target, request };
}

/** The one attempt function, under every engine. It never rejects: a fault of ours only puts the attempt off. */
export async function attempt(sender: Sender, job: DeliveryJob): Promise<Outcome> {
  try {
    const prepared = await prepare(sender, job);
    if ("result" in prepared) return sender.shutdown.aborted ? deferred(job, 0) : prepared;
    const trace = await send(sender, prepared.target, prepared.request, job.destination.timeoutSeconds);
    if (sender.shutdown.aborted && !trace.succeeded) return deferred(job, 0);
    sender.metrics.attempts.inc({ result: trace.succeeded ? "succeeded" : "failed" });
    sender.metrics.attemptSeconds.observe(trace.durationMs / SECOND);
    return outcomeOf(job, trace, { sent: true });
  } catch (error) {
    sender.log.error({ err: error, deliveryId: job.deliveryId }, "an attempt could not be made, and is put off");
    return deferred(job, WAIT_AFTER_FAULT_MS);
  }
}
