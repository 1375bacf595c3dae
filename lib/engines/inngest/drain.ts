import { SECOND } from "@/lib/base/clock";
import { withTimeout } from "@/lib/base/timeout";
import { attempt } from "@/lib/delivery/attempt";
import { claim, type DeliveryJob } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import { createRecorder } from "@/lib/delivery/record";
import { REPLAY_STEP } from "@/lib/delivery/replay-feed";
import type { Worker } from "@/lib/maintenance/jobs";
import { createSlots } from "../slots";
import { SHORT_WAIT_MS } from "./messages";

/** A run starts attempts for this long, and leaves the rest to the next, so that it fits a serverless host's limit. */
export const RUN_MS = 20 * SECOND;

/** A run that finds this many turns of a rate limit taken is one too many. */
const MAX_MISSED_TURNS = 3;

export interface Drained {
  attempts: number;
  overtaken: boolean;
}

export interface Drainer {
  /** Makes a destination's due attempts. A run that is `overtaken` has left the rest to another that is under way. */
  drain(destinationId: string): Promise<Drained>;
  stop(): Promise<void>;
}

export function createDrainer(hub: Worker): Drainer {
  const [slots, record] = [createSlots(), createRecorder(hub)];
  const draining = new Set<Promise<Drained>>();
  let stopped = false;

  async function drain(id: string): Promise<Drained> {
    const end = performance.now() + RUN_MS;
    const running = new Set<Promise<void>>();
    const replayed = new Map<string, number>();
    let [made, missed, anyEnded, teamId] = [0, 0, () => {}, undefined as string | undefined];

    async function run(job: DeliveryJob): Promise<void> {
      const free = slots.take(job);
      await record(await attempt(hub, job));
      free();
      made++;
      if (!job.replayId) return;
      replayed.set(job.replayId, (replayed.get(job.replayId) ?? 0) + 1);
      if (replayed.get(job.replayId)! % REPLAY_STEP === 0) hub.engine.replay(job.replayId);
    }

    try {
      while (!stopped && performance.now() < end) {
        const ended = new Promise<void>((resolve) => (anyEnded = resolve));
        const want = slots.share(new Map([[id, teamId]]));
        const [claimed] = want.destinations.length > 0 ? await claim(hub, want) : [];
        teamId ??= claimed?.teamId;
        for (const job of claimed?.jobs ?? []) {
          missed = 0;
          const done = run(job).then(() => void (running.delete(done), anyEnded()));
          running.add(done);
        }
        if (claimed?.jobs.length && claimed.jobs.length === want.destinations[0]!.room) continue;
        // While an attempt hangs, this run is still the one that knows of its neighbours' retries.
        let waitMs = claimed?.waitMs ?? SHORT_WAIT_MS;
        if (running.size === 0) {
          const isRateSpent = claimed?.limited && claimed.waitMs !== null;
          if (isRateSpent && ++missed > MAX_MISSED_TURNS) break;
          const [due] = await dueDestinations(hub, SHORT_WAIT_MS, [id]);
          if (!due) break;
          waitMs = Math.max(due.waitMs, claimed ? 20 : SHORT_WAIT_MS);
        }
        await withTimeout(Math.min(waitMs, SHORT_WAIT_MS), ended, () => {});
      }
    } finally {
      await Promise.all(running);
    }
    for (const replayId of replayed.keys()) hub.engine.replay(replayId);
    return { attempts: made, overtaken: missed > MAX_MISSED_TURNS };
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
