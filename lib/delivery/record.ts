import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "@/lib/base/clock";
import { batchedStatement } from "@/lib/db/batched-statement";
import type { Core } from "@/lib/db/core";
import { LEASE_MARGIN_SECONDS } from "./claim";
import type { HealthSignal } from "./health";
import type { Outcome } from "./outcome";
import { recordHealth } from "./record-health";
import { recordOutcomes } from "./record-outcomes";

const RETRY_MS = 250;

/** Never rejects. An outcome that cannot be written is left to its lease, after which the attempt is made again. */
export type Recorder = (outcome: Outcome) => Promise<void>;

export function createRecorder(core: Core): Recorder {
  /** Destinations that have failed here, perhaps after the claim of an attempt that is still under way. */
  const failing = new Set<string>();

  function newsIn(outcomes: Outcome[]): Map<string, HealthSignal[]> {
    const news = new Map<string, HealthSignal[]>();
    for (const { job, healthSignal } of outcomes) {
      const { id, knownHealthy } = job.destination;
      if (!healthSignal || (healthSignal.error === null && !failing.delete(id) && knownHealthy)) continue;
      if (healthSignal.error !== null) failing.add(id);
      if (!news.get(id)?.push(healthSignal)) news.set(id, [healthSignal]);
    }
    return news;
  }

  const write = batchedStatement(async (outcomes: Outcome[]) => {
    // Health first, so that a destination that answered 410 is disabled before its delivery is free again.
    const news = newsIn(outcomes);
    if (news.size > 0) await recordHealth(core, news);
    // Should the rest fail and be tried again, no failure counts twice.
    for (const outcome of outcomes) outcome.healthSignal = undefined;
    await recordOutcomes(core.sql, outcomes);
    return outcomes.map(() => undefined);
  });

  return async (outcome) => {
    const { leasedAt, destination, deliveryId } = outcome.job;
    const leaseEnd = leasedAt + (destination.timeoutSeconds + LEASE_MARGIN_SECONDS) * SECOND;
    for (;;) {
      try {
        return await write(outcome);
      } catch (error) {
        if (performance.now() > leaseEnd) {
          return core.log.error({ err: error, deliveryId }, "an attempt could not be recorded, and will be made again");
        }
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  };
}
