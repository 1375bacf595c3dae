import { nextWaitMs } from "@/lib/rules/schedule";
import type { DeliveryJob } from "./claim";
import type { HealthSignal } from "./health";
import type { AttemptRecord } from "./send";
import type { SealedDestination } from "./unseal-destination";

/** The first four results become the delivery's status. The others are never stored. */
type Result =
  | "succeeded"
  /** The route's transform chose not to send the event. */
  | "skipped"
  /** The attempt failed, and the retry schedule has another step. */
  | "retrying"
  /** The attempt failed, and the retries are used up. */
  | "failed"
  /** The destination responded that it is gone. The delivery waits as pending until the destination is active again. */
  | "destination_gone"
  /** A resend or a probe failed. The delivery's status and retry schedule stay as they were. */
  | "extra_attempt_failed"
  /** No attempt was counted, and the delivery is due again after `waitMs`. */
  | "postponed"
  /** No attempt was made, because the delivery has already ended or its event has been erased. */
  | "not_needed";

/** What happened to a leased delivery. */
export interface Outcome {
  job: DeliveryJob;
  result: Result;
  /** How long until the delivery is due again, when it is `retrying` or `postponed`. */
  waitMs?: number;
  attempt?: AttemptRecord;
  /** Absent when the attempt says nothing about the destination's health. */
  healthSignal?: HealthSignal;
  /** True when the attempt failed in the route's transform. */
  transformFailed?: boolean;
}

type RecordedJobField =
  | "deliveryId"
  | "lease"
  | "trigger"
  | "resend"
  | "replayId"
  | "alert"
  | "createdMs"
  | "routeId"
  | "transformFailedLately";

/** The part of an outcome that is stored. A synchronous hook has one too, though it was never claimed. */
export interface RecordedOutcome extends Omit<Outcome, "job" | "healthSignal"> {
  job: Pick<DeliveryJob, RecordedJobField> & { destination: SealedDestination };
}

/** A probe that was never sent must still move the time of the next probe, which would otherwise follow at once. */
const unsentSignal = ({ trigger }: DeliveryJob): HealthSignal | undefined =>
  trigger === "probe" ? { error: "", gone: false, probe: true, uncounted: true } : undefined;

export const postponed = (job: DeliveryJob, waitMs: number): Outcome => ({
  job,
  result: "postponed",
  waitMs,
  healthSignal: unsentSignal(job),
});

/** Ends a delivery without sending it again. One that had already ended, and was being resent, keeps its status. */
export const abandoned = (job: DeliveryJob, attempt: AttemptRecord): Outcome => ({
  job,
  attempt,
  result: job.status === "pending" || job.status === "retrying" ? "failed" : "extra_attempt_failed",
  healthSignal: unsentSignal(job),
});

/**
 * An ordered destination is always probed with its first delivery. If it refuses that one with a client error, the
 * probe must use up a retry, or that delivery would block the queue for ever.
 */
const blocksOrderedQueue = ({ destination, due }: DeliveryJob, { statusCode = 0 }: AttemptRecord): boolean =>
  destination.ordered && due && statusCode >= 400 && statusCode < 500 && statusCode !== 408 && statusCode !== 429;

const isGone = ({ statusCode, permanent }: AttemptRecord): boolean => statusCode === 410 || permanent === "destination";

function healthSignalOf(job: DeliveryJob, attempt: AttemptRecord): HealthSignal | undefined {
  const { succeeded, statusCode, retryAfterSeconds } = attempt;
  const gone = isGone(attempt);
  const probe = job.trigger === "probe";
  const error = succeeded ? null : (attempt.error ?? `It responded with ${statusCode}.`);
  const holdsBack = (statusCode === 429 || statusCode === 503) && Boolean(retryAfterSeconds);
  const goneReason = attempt.permanent === "destination" ? attempt.error : undefined;
  const signal = { error, gone, goneReason, probe, retryAfterSeconds, holdsBack };
  if (!job.alert || probe || gone) return signal;
  // A failure to deliver an alert must not raise another alert, so only its `Retry-After` is heeded.
  return holdsBack ? { ...signal, uncounted: true } : undefined;
}

function resultOf(job: DeliveryJob, attempt: AttemptRecord): Pick<Outcome, "result" | "waitMs"> {
  if (attempt.succeeded) return { result: "succeeded" };
  if (isGone(attempt)) return { result: "destination_gone" };
  if (job.resend) return { result: "extra_attempt_failed" };
  if (attempt.permanent === "message") return { result: "failed" };
  if (job.trigger === "probe" && !blocksOrderedQueue(job, attempt)) return { result: "extra_attempt_failed" };
  const waitMs = nextWaitMs(job.destination.retrySchedule, job.failures + 1, attempt.retryAfterSeconds, Math.random);
  return waitMs === null ? { result: "failed" } : { result: "retrying", waitMs };
}

/** Decides what follows from an attempt. `sent` is false when it failed on our side, in a transform. */
export const outcomeOf = (job: DeliveryJob, attempt: AttemptRecord, { sent }: { sent: boolean }): Outcome => ({
  job,
  attempt,
  ...resultOf(job, attempt),
  healthSignal: sent ? healthSignalOf(job, attempt) : unsentSignal(job),
  transformFailed: !sent && Boolean(job.transform),
});
