import { nextWaitMs } from "@/lib/rules/schedule";
import type { DeliveryJob } from "./claim";
import type { HealthSignal } from "./health";
import type { AttemptRecord } from "./send";

/** The first four results become the delivery's status. The others are never stored. */
type Result =
  | "succeeded"
  /** The route's transform chose not to send the event. */
  | "skipped"
  /** The attempt failed, and the retry schedule has another step. */
  | "retrying"
  /** The attempt failed, and the retries are used up. */
  | "failed"
  /** The destination responded with 410 Gone. The delivery waits as pending until the destination is active again. */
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
}

/** A probe that was never sent must still move the time of the next probe, which would otherwise follow at once. */
const unsentSignal = ({ trigger }: DeliveryJob): HealthSignal | undefined =>
  trigger === "probe" ? { error: "", gone: false, probe: true, unsent: true } : undefined;

export const postponed = (job: DeliveryJob, waitMs: number): Outcome => ({
  job,
  result: "postponed",
  waitMs,
  healthSignal: unsentSignal(job),
});

/**
 * An ordered destination is always probed with its first delivery. If it refuses that one with a client error, the
 * probe must use up a retry, or that delivery would block the queue for ever.
 */
const blocksOrderedQueue = ({ destination, due }: DeliveryJob, { statusCode = 0 }: AttemptRecord): boolean =>
  destination.ordered && due && statusCode >= 400 && statusCode < 500 && statusCode !== 408 && statusCode !== 429;

/** Decides what follows from an attempt. `sent` is false when it failed on our side, in a transform. */
export function outcomeOf(job: DeliveryJob, attempt: AttemptRecord, { sent }: { sent: boolean }): Outcome {
  const { succeeded, statusCode, retryAfterSeconds } = attempt;
  const gone = statusCode === 410;
  const probe = job.trigger === "probe";
  const error = succeeded ? null : (attempt.error ?? `It responded with ${statusCode}.`);
  // A failure to deliver an alert must not raise another alert. A probe or a 410 always counts, though.
  const affectsHealth = sent && (!job.alert || probe || gone);
  const healthSignal = affectsHealth ? { error, gone, probe, retryAfterSeconds } : unsentSignal(job);
  if (succeeded) return { job, attempt, healthSignal, result: "succeeded" };
  if (gone) return { job, attempt, healthSignal, result: "destination_gone" };
  if (job.resend || (probe && !blocksOrderedQueue(job, attempt))) {
    return { job, attempt, healthSignal, result: "extra_attempt_failed" };
  }
  const waitMs = nextWaitMs(job.destination.retrySchedule, job.failures + 1, retryAfterSeconds, Math.random);
  return waitMs === null
    ? { job, attempt, healthSignal, result: "failed" }
    : { job, attempt, healthSignal, result: "retrying", waitMs };
}
