import { withTimeout } from "@/lib/base/timeout";
import { runOn } from "@/lib/db/run";
import { attempt, type AttemptDeps } from "@/lib/delivery/attempt";
import { claim, type DeliveryJob } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import type { Engine } from "@/lib/delivery/engine";
import type { Outcome } from "@/lib/delivery/outcome";
import { createRecorder, type RecordDeps } from "@/lib/delivery/record";
import { REPLAY_STEP } from "@/lib/delivery/replay-events";
import { stepRetryRequest } from "@/lib/delivery/retry-now";
import { createSlots } from "../slots";
import { SHORT_WAIT_MS } from "./messages";

export interface DrainDeps extends AttemptDeps, RecordDeps {
  engine: Pick<Engine, "replay">;
}

/** A drain stops as redundant when others have used up the destination's rate limit more than this often in a row. */
const MAX_MISSED_TURNS = 3;

/** Runs `work` when the work that was given before it has ended. */
export type Turns = <Result>(work: () => Promise<Result>) => Promise<Result>;

interface DrainTarget {
  id: string;
  teamId: string;
  inTurn: Turns;
  /** True when no more attempts may be started. */
  isOver(): boolean;
  onRecorded(outcome: Outcome): void;
}

/** The attempts of one destination's due deliveries, until none is left or the time is over. */
export interface Drain {
  /** Makes it claim again without waiting. */
  wake(): void;
  /**
   * Resolves when it has stopped claiming, with the number of attempts that are still `running`. It is `redundant` if
   * it stopped early, because another process is already sending as fast as the rate limit allows.
   */
  claimed: Promise<{ redundant: boolean; running: number }>;
  /** Resolves when all its attempts are recorded. It never rejects. */
  finished: Promise<void>;
}

/** Returns the function that starts a drain. All of its drains share the process's slots. */
export function createDrain(deps: DrainDeps): (target: DrainTarget) => Drain {
  const slots = createSlots();
  const record = createRecorder(deps);

  return ({ id, teamId, inTurn, isOver, onRecorded }) => {
    const running = new Set<Promise<void>>();
    const attemptsByReplay = new Map<string, number>();
    let wake = () => {};

    async function run(job: DeliveryJob): Promise<void> {
      const freeSlot = slots.take(job);
      const outcome = await attempt(deps, job);
      await record(outcome);
      freeSlot();
      onRecorded(outcome);
      if (!job.replayId) return;
      attemptsByReplay.set(job.replayId, (attemptsByReplay.get(job.replayId) ?? 0) + 1);
      if (attemptsByReplay.get(job.replayId)! % REPLAY_STEP === 0) deps.engine.replay(job.replayId);
    }

    async function claimAndStart() {
      const request = slots.share(new Map([[id, teamId]]));
      const [claimed] = request.destinations.length > 0 ? await claim(deps, request) : [];
      for (const job of claimed?.jobs ?? []) {
        const done = run(job).then(() => {
          running.delete(done);
          wake();
        });
        running.add(done);
      }
      return claimed && { ...claimed, usedAllSlots: claimed.jobs.length === request.destinations[0]!.maxJobs };
    }

    /** Returns how long until something is due, or undefined if that is too long to wait for. */
    async function nextWaitMs(): Promise<number | undefined> {
      const moreRetries = await stepRetryRequest(runOn(deps.db), id);
      const [due] = await dueDestinations(deps, SHORT_WAIT_MS, [id]);
      return due?.waitMs ?? (moreRetries ? 0 : undefined);
    }

    async function claimUntilOver() {
      let missedTurns = 0;
      while (!isOver()) {
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const claimed = await inTurn(claimAndStart);
        if (claimed?.jobs.length) missedTurns = 0;
        if (claimed?.usedAllSlots) continue;
        // Keep claiming while a slow attempt runs, because no other run knows of the retries that this one scheduled.
        let waitMs = claimed?.waitMs ?? SHORT_WAIT_MS;
        if (running.size === 0) {
          const dueInMs = await inTurn(nextWaitMs);
          if (dueInMs === undefined) break;
          const isRateLimited = claimed?.limited && claimed.waitMs !== null;
          if (isRateLimited && ++missedTurns > MAX_MISSED_TURNS) break;
          // Waking up early cannot help here, and would count as another missed turn.
          if (isRateLimited) wake = () => {};
          waitMs = Math.max(dueInMs, claimed ? 20 : SHORT_WAIT_MS);
        }
        await withTimeout(Math.min(waitMs, SHORT_WAIT_MS), woken, () => {});
      }
      return { redundant: missedTurns > MAX_MISSED_TURNS, running: running.size };
    }

    async function finish(): Promise<void> {
      await claimed.catch(() => {});
      await Promise.all(running);
      for (const replayId of attemptsByReplay.keys()) deps.engine.replay(replayId);
    }

    const claimed = claimUntilOver();
    return { wake: () => wake(), claimed, finished: finish() };
  };
}
