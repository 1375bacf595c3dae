import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "@/lib/base/clock";
import { batchedStatement } from "@/lib/db/batched-statement";
import { LEASE_MARGIN_SECONDS } from "./claim";
import type { HealthSignal } from "./health";
import type { Outcome } from "./outcome";
import { recordHealth, type RecordHealthDeps } from "./record-health";
import { recordOutcomes } from "./record-outcomes";

const RETRY_MS = 250;
const MAX_REMEMBERED_FAILURES = 50_000;

export type RecordDeps = RecordHealthDeps;

/**
 * Records an outcome, in a batch with others, and never rejects. If the outcome cannot be written before its lease
 * expires, the delivery becomes due and is attempted again.
 */
export type Recorder = (outcome: Outcome) => Promise<void>;

export function createRecorder(deps: RecordDeps): Recorder {
  /**
   * When this process last recorded a failure of each destination. A job that was claimed before that
   * failure had been committed may wrongly say `knownHealthy`.
   */
  const failedAt = new Map<string, number>();

  /** Groups the signals by destination, leaving out successes that would change nothing. */
  function healthSignalsOf(outcomes: Outcome[]): Map<string, HealthSignal[]> {
    const signals = new Map<string, HealthSignal[]>();
    for (const { job, healthSignal } of outcomes) {
      if (!healthSignal) continue;
      const { id, knownHealthy } = job.destination;
      if (healthSignal.error !== null) {
        if (failedAt.size >= MAX_REMEMBERED_FAILURES) failedAt.clear();
        failedAt.set(id, performance.now());
      } else if (knownHealthy && job.leasedAt > (failedAt.get(id) ?? -Infinity) + SECOND) {
        continue;
      }
      if (!signals.has(id)) signals.set(id, []);
      signals.get(id)!.push(healthSignal);
    }
    return signals;
  }

  const write = batchedStatement(
    async (outcomes: Outcome[]) => {
      // Health is written first, so that a destination that responded with 410 is disabled before its lease is released.
      const signals = healthSignalsOf(outcomes);
      if (signals.size > 0) await recordHealth(deps, signals);
      // The signals are cleared so that no failure counts twice if the next statement fails and the batch is retried.
      for (const outcome of outcomes) outcome.healthSignal = undefined;
      await recordOutcomes(deps.sql, outcomes);
      return outcomes.map(() => undefined);
    },
    { groupOf: ({ job }) => job.destination.teamId },
  );

  return async (outcome) => {
    const { leasedAt, destination, deliveryId } = outcome.job;
    const leaseEnd = leasedAt + (destination.timeoutSeconds + LEASE_MARGIN_SECONDS) * SECOND;
    for (;;) {
      try {
        return await write(outcome);
      } catch (error) {
        if (performance.now() > leaseEnd) {
          return deps.log.error({ err: error, deliveryId }, "an attempt could not be recorded, and will be made again");
        }
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  };
}
