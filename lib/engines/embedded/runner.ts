import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "@/lib/base/clock";
import { databaseTimeoutError } from "@/lib/base/errors";
import { startLoop } from "@/lib/base/loop";
import { withTimeout } from "@/lib/base/timeout";
import { attempt, type AttemptDeps } from "@/lib/delivery/attempt";
import { claim, type Claim, type DeliveryJob } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import { createRecorder, type RecordDeps } from "@/lib/delivery/record";
import { SMALL_BODY_BYTES } from "@/lib/events/cache";
import { createSlots } from "../slots";
import { createBatchWindow } from "./batch-window";

export interface RunnerDeps extends AttemptDeps, RecordDeps {}

/** How often to look for due retries, expired leases and other processes' events. This process's own do not wait. */
const POLL_MS = 500;
/** A process that does not receive learns of every event by polling, so it polls more often. */
const POLL_WITHOUT_RECEIVING_MS = 100;
/**
 * A statement costs as much as dozens of rows, so under steady traffic, claims are this far apart. An event that
 * arrives alone does not wait for that, and nor does a destination that is held back by its limits.
 */
const CLAIM_EVERY_MS = 100;
/** How long a success may wait to be recorded with others: normally, and when its slot or its lease is needed. */
const RECORD_WITHIN_MS = { idle: 300, needed: 50 };
/** Each claim is sent the ids of the successes that are not recorded yet, so they are recorded soon past this many. */
const MAX_UNRECORDED = 100;
const MAX_KNOWN_TEAMS = 50_000;

/** A broken connection may never respond. If a claim times out, its deliveries are freed when their leases expire. */
const withDatabaseTimeout = <T>(work: Promise<T>): Promise<T> =>
  withTimeout(10 * SECOND, work, () => {
    throw databaseTimeoutError();
  });

export interface Runner {
  wake(destinationIds: string[]): void;
  stop(): Promise<void>;
}

/** Claims due deliveries, and attempts them in this process. */
export function startRunner(deps: RunnerDeps, { receivesEvents = true } = {}): Runner {
  const slots = createSlots();
  const record = createRecorder(deps);
  /** The team id of each destination that has been seen. */
  const teams = new Map<string, string>();
  /** The destinations to claim for next, oldest first, each with its team id if that is known. */
  const ready = new Map<string, string | undefined>();
  /** Destinations whose last claim reached a limit, so that more may be claimed as soon as an attempt ends. */
  const limited = new Set<string>();
  const timers = new Map<string, NodeJS.Timeout>();
  /** The ids of deliveries that have succeeded but are not recorded yet. */
  const finished = new Set<string>();
  const running = new Set<Promise<void>>();

  let stopping = false;
  let nextClaimAt = 0;
  const recordBatch = createBatchWindow();

  function wake(id: string): void {
    ready.set(id, teams.get(id));
    claiming.runNow();
  }

  function wakeIn(id: string, milliseconds: number): void {
    if (milliseconds <= 0) return wake(id);
    if (milliseconds > POLL_MS) return;
    clearTimeout(timers.get(id));
    const timer = setTimeout(() => {
      timers.delete(id);
      wake(id);
    }, Math.ceil(milliseconds));
    timers.set(id, timer.unref());
  }

  async function run(job: DeliveryJob): Promise<void> {
    const freeSlot = slots.take(job);
    const { id, ordered } = job.destination;
    const outcome = await attempt(deps, job);
    // After a success, the next attempt can start before this one is recorded. After a failure it must wait, because
    // the failure may disable the destination, as a 410 does.
    const othersWait = ordered || job.blocksOthers || job.trigger === "probe";
    const canContinueEarly = outcome.result === "succeeded" && !othersWait && job.expiredLeases === 0;
    if (canContinueEarly) {
      finished.add(job.deliveryId);
      if (limited.has(id)) wake(id);
      const needed = limited.has(id) || finished.size >= MAX_UNRECORDED || job.size > SMALL_BODY_BYTES;
      await recordBatch.closeWithin(needed || stopping ? RECORD_WITHIN_MS.needed : RECORD_WITHIN_MS.idle);
    }
    await record(outcome);
    finished.delete(job.deliveryId);
    freeSlot();
    if (job.blocksOthers) limited.add(id);
    if (!canContinueEarly || job.orderGroup !== null) wake(id);
    else if (ready.size > 0) claiming.runNow();
  }

  function start({ destinationId: id, teamId, jobs, ...rest }: Claim, maxJobs: number): void {
    teams.set(id, teamId);
    for (const job of jobs) {
      const done = run(job).finally(() => running.delete(done));
      running.add(done);
    }
    if (rest.waitMs !== null) return wakeIn(id, rest.waitMs);
    if (rest.limited) limited.add(id);
    if (jobs.length === maxJobs) wake(id);
  }

  const claiming = startLoop("claim", deps.log, POLL_MS, async () => {
    if (ready.size === 0) return;
    const pause = nextClaimAt - performance.now();
    if (pause > 0 && ![...ready.keys()].some((id) => limited.has(id))) await sleep(pause);
    nextClaimAt = performance.now() + CLAIM_EVERY_MS;
    const request = slots.share(ready);
    if (request.destinations.length === 0) return;
    const maxJobsById = new Map(request.destinations.map(({ id, maxJobs }) => [id, maxJobs]));
    // The claim may not see an attempt that ends while it runs. Marking these as limited makes such an attempt wake them.
    for (const id of maxJobsById.keys()) if (ready.delete(id)) limited.add(id);
    const claims = await withDatabaseTimeout(claim(deps, { ...request, finished: [...finished] }));
    for (const id of maxJobsById.keys()) limited.delete(id);
    if (teams.size > MAX_KNOWN_TEAMS) teams.clear();
    for (const each of claims) start(each, maxJobsById.get(each.destinationId)!);
    return ready.size > 0;
  });

  const polling = startLoop("poll", deps.log, receivesEvents ? POLL_MS : POLL_WITHOUT_RECEIVING_MS, async () => {
    for (const { destinationId, teamId, waitMs } of await withDatabaseTimeout(dueDestinations(deps, POLL_MS))) {
      teams.set(destinationId, teamId);
      wakeIn(destinationId, waitMs);
    }
  });

  return {
    wake: (ids) => ids.forEach(wake),
    async stop() {
      stopping = true;
      void recordBatch.closeWithin(0);
      await Promise.all([polling.stop(), claiming.stop()]);
      await Promise.all(running);
    },
  };
}
