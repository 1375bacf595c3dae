import { SECOND } from "@/lib/base/clock";
import { withTimeout } from "@/lib/base/timeout";
import { attempt, type AttemptDeps } from "@/lib/delivery/attempt";
import { claim, type DeliveryJob } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import type { Engine } from "@/lib/delivery/engine";
import { createRecorder, type RecordDeps } from "@/lib/delivery/record";
import { REPLAY_STEP } from "@/lib/delivery/replay-events";
import { createSlots } from "../slots";
import { SHORT_WAIT_MS } from "./messages";

export interface DrainDeps extends AttemptDeps, RecordDeps {
  engine: Pick<Engine, "replay">;
}

/** A run starts attempts for this long and leaves the rest to the next run, to fit a serverless host's time limit. */
export const RUN_MS = 20 * SECOND;

/** A run stops as redundant when other runs have used up the destination's rate limit more than this often in a row. */
const MAX_MISSED_TURNS = 3;

export interface DrainResult {
  attempts: number;
  /** The run stopped early, because another run is already sending as fast as the rate limit allows. */
  redundant: boolean;
}

export interface Drainer {
  /** Attempts a destination's due deliveries, until none is left or `RUN_MS` has passed. */
  drain(destinationId: string): Promise<DrainResult>;
  stop(): Promise<void>;
}

export function createDrainer(deps: DrainDeps): Drainer {
  const slots = createSlots();
  const record = createRecorder(deps);
  const draining = new Set<Promise<DrainResult>>();
  let stopped = false;

  async function drain(id: string): Promise<DrainResult> {
    const end = performance.now() + RUN_MS;
    const running = new Set<Promise<void>>();
    const attemptsByReplay = new Map<string, number>();
    let attempts = 0;
    let missedTurns = 0;
    let onAttemptEnd = () => {};
    let teamId: string | undefined;

    async function run(job: DeliveryJob): Promise<void> {
      const freeSlot = slots.take(job);
      await record(await attempt(deps, job));
      freeSlot();
      attempts++;
      if (!job.replayId) return;
      attemptsByReplay.set(job.replayId, (attemptsByReplay.get(job.replayId) ?? 0) + 1);
      if (attemptsByReplay.get(job.replayId)! % REPLAY_STEP === 0) deps.engine.replay(job.replayId);
    }

    try {
      while (!stopped && performance.now() < end) {
        const attemptEnded = new Promise<void>((resolve) => (onAttemptEnd = resolve));
        const request = slots.share(new Map([[id, teamId]]));
        const [claimed] = request.destinations.length > 0 ? await claim(deps, request) : [];
        teamId ??= claimed?.teamId;
        for (const job of claimed?.jobs ?? []) {
          missedTurns = 0;
          const done = run(job).then(() => {
            running.delete(done);
            onAttemptEnd();
          });
          running.add(done);
        }
        if (claimed?.jobs.length && claimed.jobs.length === request.destinations[0]!.maxJobs) continue;
        // Keep claiming while a slow attempt runs, because no other run knows of the retries that this one scheduled.
        let waitMs = claimed?.waitMs ?? SHORT_WAIT_MS;
        if (running.size === 0) {
          const isRateLimited = claimed?.limited && claimed.waitMs !== null;
          if (isRateLimited && ++missedTurns > MAX_MISSED_TURNS) break;
          const [due] = await dueDestinations(deps, SHORT_WAIT_MS, [id]);
          if (!due) break;
          waitMs = Math.max(due.waitMs, claimed ? 20 : SHORT_WAIT_MS);
        }
        await withTimeout(Math.min(waitMs, SHORT_WAIT_MS), attemptEnded, () => {});
      }
    } finally {
      await Promise.all(running);
    }
    for (const replayId of attemptsByReplay.keys()) deps.engine.replay(replayId);
    return { attempts, redundant: missedTurns > MAX_MISSED_TURNS };
  }

  return {
    drain(id) {
      const done = drain(id).finally(() => draining.delete(done));
      draining.add(done);
      return done;
    },
    async stop() {
      stopped = true;
      await Promise.allSettled(draining);
    },
  };
}
