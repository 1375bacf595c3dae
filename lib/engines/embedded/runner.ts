import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "@/lib/base/clock";
import { startLoop } from "@/lib/base/loop";
import { withTimeout } from "@/lib/base/timeout";
import { attempt } from "@/lib/delivery/attempt";
import { claim, type Claim, type DeliveryJob } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import { createRecorder } from "@/lib/delivery/record";
import type { Sender } from "@/lib/delivery/sender";
import { createSlots } from "../slots";

/** How soon a retry, an ended lease or another process's work is noticed. This process's own events do not wait. */
const POLL_MS = 500;
/**
 * A statement costs as much as dozens of rows, so while events keep coming, those of this long share a claim and a
 * record. An event that comes alone does not wait, nor does a destination that its own limits are holding back.
 */
const GATHER_MS = 50;
const MAX_KNOWN_TEAMS = 50_000;

/** A connection that was cut may never answer. What such a claim took is freed when its leases end. */
const inTime = <T>(work: Promise<T>): Promise<T> =>
  withTimeout(10 * SECOND, work, () => {
    throw new Error("The database did not answer in time.");
  });

export interface Runner {
  wake(destinationIds: string[]): void;
  stop(): Promise<void>;
}

/** Claims what is due, and runs its attempts in this process. */
export function startRunner(sender: Sender): Runner {
  const [slots, record] = [createSlots(), createRecorder(sender)];
  const teams = new Map<string, string>();
  /** Destinations to ask about, in turn, each with its team if that is known. */
  const ready = new Map<string, string | undefined>();
  /** Those that may have more once an attempt ends. */
  const limited = new Set<string>();
  const timers = new Map<string, NodeJS.Timeout>();
  const finished = new Set<string>();
  const running = new Set<Promise<void>>();

  let gatheredAt = 0;
  let gathering: Promise<void> | undefined;
  const gather = () => (gathering ??= sleep(GATHER_MS).then(() => (gathering = undefined)));

  function wake(id: string): void {
    ready.set(id, teams.get(id));
    claiming.runNow();
  }

  function wakeIn(id: string, milliseconds: number): void {
    if (milliseconds <= 0) return wake(id);
    if (milliseconds > POLL_MS) return;
    clearTimeout(timers.get(id));
    timers.set(id, setTimeout(() => timers.delete(id) && wake(id), Math.ceil(milliseconds)).unref());
  }

  async function run(job: DeliveryJob): Promise<void> {
    const free = slots.take(job);
    const { id, ordered } = job.destination;
    const outcome = await attempt(sender, job);
    // After a success the next attempt need not wait for the record. After a failure it must: that may be a 410.
    const early = outcome.result === "succeeded" && !ordered && job.trigger !== "probe";
    if (early) finished.add(job.deliveryId);
    if (early && limited.has(id)) wake(id);
    if (early) await gather();
    await record(outcome);
    finished.delete(job.deliveryId);
    free();
    if (!early) wake(id);
    else if (ready.size > 0) claiming.runNow();
  }

  function start({ destinationId: id, teamId, jobs, ...rest }: Claim, room: number): void {
    teams.set(id, teamId);
    for (const job of jobs) {
      const done = run(job).finally(() => running.delete(done));
      running.add(done);
    }
    if (rest.waitMs !== null) return wakeIn(id, rest.waitMs);
    if (rest.limited) limited.add(id);
    if (jobs.length === room) wake(id);
  }

  const claiming = startLoop("claim", sender.log, POLL_MS, async () => {
    if (ready.size === 0) return;
    const pause = gatheredAt - performance.now();
    if (pause > 0 && ![...ready.keys()].some((id) => limited.has(id))) await sleep(pause);
    gatheredAt = performance.now() + GATHER_MS;
    const want = slots.share(ready);
    if (want.destinations.length === 0) return;
    const rooms = new Map(want.destinations.map(({ id, room }) => [id, room]));
    // An attempt that ends while the claim runs may be missed by it, so it must ask again.
    for (const id of rooms.keys()) if (ready.delete(id)) limited.add(id);
    const claims = await inTime(claim(sender, { ...want, finished: [...finished] }));
    for (const id of rooms.keys()) limited.delete(id);
    if (teams.size > MAX_KNOWN_TEAMS) teams.clear();
    for (const each of claims) start(each, rooms.get(each.destinationId)!);
    return ready.size > 0;
  });

  const polling = startLoop("poll", sender.log, POLL_MS, async () => {
    for (const { destinationId, teamId, waitMs } of await inTime(dueDestinations(sender, POLL_MS))) {
      teams.set(destinationId, teamId);
      wakeIn(destinationId, waitMs);
    }
  });

  return {
    wake: (ids) => ids.forEach(wake),
    async stop() {
      await Promise.all([polling.stop(), claiming.stop()]);
      await Promise.all(running);
    },
  };
}
