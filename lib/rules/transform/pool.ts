import { createHash } from "node:crypto";
import { remember } from "@/lib/base/bounded-map";
import { MINUTE } from "@/lib/base/clock";
import type { TransformLimits } from "./limits";
import { Sandbox, type SandboxJob, type SandboxResult } from "./sandbox";

/**
 * A transform that has lately run out of time or memory gets only the `slow` thread, so endless loops wait for each
 * other and for nothing else. A team uses one thread of each kind at a time, so its first loop leaves a thread free too.
 */
const THREADS = { normal: 2, slow: 1 };
const SLOW_FOR_MS = 5 * MINUTE;
const MAX_SLOW_TRANSFORMS = 10_000;

interface QueuedRun {
  teamId: string;
  /** A hash of the team's id and the transform's source. */
  transformKey: string;
  /** Builds the job. It is called only when the run starts, so that a long queue holds no copies of bodies. */
  job(): SandboxJob;
  settle(result: SandboxResult): void;
  /** Ends the wait for a thread. */
  timer: NodeJS.Timeout;
}

interface TeamQueue {
  /** The waiting runs of each transform. The first transform has the next turn. */
  waiting: Map<string, Set<QueuedRun>>;
  running: boolean;
  usedMs: number;
}

/**
 * Shares some threads fairly. A free thread goes to the waiting team that has used the least time, and that team's
 * transforms take turns.
 */
class FairThreads {
  readonly #queues = new Map<string, TeamQueue>();
  readonly #all: Sandbox[];
  readonly #idle: Sandbox[];
  /**
   * The time used by the team that was served last. A team with no queue yet starts from this value, and not from zero.
   */
  #baselineMs = 0;

  constructor(threads: number, limits: TransformLimits) {
    this.#all = Array.from({ length: threads }, () => new Sandbox(limits));
    this.#idle = [...this.#all];
  }

  add(run: QueuedRun): void {
    const queue = this.#queues.get(run.teamId) ?? { waiting: new Map(), running: false, usedMs: this.#baselineMs };
    this.#queues.set(run.teamId, queue);
    queue.waiting.set(run.transformKey, (queue.waiting.get(run.transformKey) ?? new Set()).add(run));
    this.#dispatch();
  }

  remove(run: QueuedRun): void {
    const waiting = this.#queues.get(run.teamId)?.waiting;
    const runs = waiting?.get(run.transformKey);
    if (runs?.delete(run) && runs.size === 0) waiting!.delete(run.transformKey);
  }

  /** Removes and returns the waiting runs of one transform. */
  takeAll(teamId: string, transformKey: string): QueuedRun[] {
    const waiting = this.#queues.get(teamId)?.waiting;
    const runs = [...(waiting?.get(transformKey) ?? [])];
    waiting?.delete(transformKey);
    return runs;
  }

  async close(): Promise<void> {
    for (const [teamId, { waiting }] of this.#queues) {
      for (const run of [...waiting.keys()].flatMap((key) => this.takeAll(teamId, key))) {
        clearTimeout(run.timer);
        run.settle({ failure: "closed" });
      }
    }
    await Promise.all(this.#all.map((sandbox) => sandbox.stop()));
  }

  #nextQueue(): TeamQueue | undefined {
    let next: TeamQueue | undefined;
    for (const [teamId, queue] of this.#queues) {
      if (queue.running) continue;
      if (queue.waiting.size === 0) this.#queues.delete(teamId);
      else if (!next || queue.usedMs < next.usedMs) next = queue;
    }
    return next;
  }

  #dispatch(): void {
    while (this.#idle.length > 0) {
      const queue = this.#nextQueue();
      if (!queue) return;
      void this.#runNext(queue, this.#idle.pop()!);
    }
  }

  async #runNext(queue: TeamQueue, sandbox: Sandbox): Promise<void> {
    const [transformKey, runs] = queue.waiting.entries().next().value!;
    const run = runs.values().next().value!;
    runs.delete(run);
    queue.waiting.delete(transformKey);
    if (runs.size > 0) queue.waiting.set(transformKey, runs);
    clearTimeout(run.timer);
    queue.running = true;
    this.#baselineMs = queue.usedMs;
    const startedAt = performance.now();
    run.settle(await sandbox.run(run.job));
    queue.usedMs += performance.now() - startedAt;
    queue.running = false;
    this.#idle.push(sandbox);
    this.#dispatch();
  }
}

/** Runs transforms on a few threads, so that no team's and no transform's load keeps another waiting. */
export class SandboxPool {
  readonly #normal: FairThreads;
  readonly #slow: FairThreads;
  /** Until when each transform counts as slow, as a value of `performance.now()`, the earliest first. */
  readonly #slowUntil = new Map<string, number>();
  #closed = false;

  constructor(private readonly limits: TransformLimits) {
    this.#normal = new FairThreads(THREADS.normal, limits);
    this.#slow = new FairThreads(THREADS.slow, limits);
  }

  run(teamId: string, source: string, job: () => SandboxJob): Promise<SandboxResult> {
    if (this.#closed) return Promise.resolve({ failure: "closed" });
    const transformKey = createHash("sha256").update(`${teamId} `).update(source).digest("base64");
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        for (const threads of [this.#normal, this.#slow]) threads.remove(run);
        resolve({ failure: "busy" });
      }, this.limits.waitMs);
      const settle = (result: SandboxResult) => {
        if (this.#closed) return resolve({ failure: "closed" });
        if ("failure" in result && ["time", "memory"].includes(result.failure)) this.#markSlow(run);
        resolve(result);
      };
      const run: QueuedRun = { teamId, transformKey, job, settle, timer };
      const isSlow = (this.#slowUntil.get(transformKey) ?? 0) > performance.now();
      (isSlow ? this.#slow : this.#normal).add(run);
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([this.#normal.close(), this.#slow.close()]);
  }

  #markSlow({ teamId, transformKey }: QueuedRun): void {
    remember(this.#slowUntil, transformKey, performance.now() + SLOW_FOR_MS, MAX_SLOW_TRANSFORMS);
    for (const run of this.#normal.takeAll(teamId, transformKey)) this.#slow.add(run);
  }
}
