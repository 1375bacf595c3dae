import { nextWaitMs } from "@/lib/rules/schedule";
import type { DeliveryJob } from "./claim";
import type { HealthSignal } from "./health";
import type { AttemptRecord } from "./send";

/** What becomes of a leased delivery. */
export interface Outcome {
  job: DeliveryJob;
  /**
   * `retrying` and `failed` move along the schedule. `gone` waits for the destination as pending. `unchanged` is a
   * failed resend or probe. `deferred` made no attempt and is still owed one, and `void` is owed none any more.
   */
  result: "succeeded" | "skipped" | "retrying" | "failed" | "gone" | "unchanged" | "deferred" | "void";
  waitMs?: number;
  attempt?: AttemptRecord;
  /** Absent when the attempt says nothing about the destination. */
  healthSignal?: HealthSignal;
}

/** Without it, the next probe would follow at once. */
const unsentSignal = ({ trigger }: DeliveryJob): HealthSignal | undefined =>
  trigger === "probe" ? { error: "", gone: false, probe: true, unsent: true } : undefined;

export const deferred = (job: DeliveryJob, waitMs: number): Outcome => ({
  job,
  result: "deferred",
  waitMs,
  healthSignal: unsentSignal(job),
});

/** Every probe of an ordered destination is its head, so a head that it refuses must still come to an end. */
const isRefusedHead = ({ destination, due }: DeliveryJob, { statusCode = 0 }: AttemptRecord): boolean =>
  destination.ordered && due && statusCode >= 400 && statusCode < 500 && statusCode !== 408 && statusCode !== 429;

/** An attempt that was not `sent` failed on our side, in a transform. */
export function outcomeOf(job: DeliveryJob, attempt: AttemptRecord, { sent }: { sent: boolean }): Outcome {
  const { succeeded, statusCode, retryAfterSeconds } = attempt;
  const [gone, probe] = [statusCode === 410, job.trigger === "probe"];
  const error = succeeded ? null : (attempt.error ?? `It answered ${statusCode}.`);
  // An alert that fails must not start another, but a probe's or a 410's answer always counts.
  const telling = sent && (!job.alert || probe || gone);
  const healthSignal = telling ? { error, gone, probe, retryAfterSeconds } : unsentSignal(job);
  if (succeeded) return { job, attempt, healthSignal, result: "succeeded" };
  if (gone) return { job, attempt, healthSignal, result: "gone" };
  if (job.resend || (probe && !isRefusedHead(job, attempt))) return { job, attempt, healthSignal, result: "unchanged" };
  const waitMs = nextWaitMs(job.destination.retrySchedule, job.failures + 1, retryAfterSeconds, Math.random);
  return waitMs === null
    ? { job, attempt, healthSignal, result: "failed" }
    : { job, attempt, healthSignal, result: "retrying", waitMs };
}
