import type { TransformLimits } from "./limits";
import { Sandbox, type SandboxJob, type SandboxResult } from "./sandbox";

/** A team uses at most one thread at a time, so one team's endless loop leaves the other thread free. */
const THREADS = 2;

interface QueuedRun {
  /** Builds the job. It is called only when the run starts, so that a long queue holds no copies of bodies. */
  job(): SandboxJob;
  settle(result: SandboxResult): void;
  timer: NodeJS.Timeout;
}

interface TeamQueue {
  waiting: Set<QueuedRun>;
  running: boolean;
  usedMs: number;
}

/** Shares the threads fairly between teams: a free thread goes to the waiting team that has used the least time. */
export class SandboxPool {
  readonly #queues = new Map<string, TeamQueue>();
  readonly #all: Sandbox[];
  readonly #idle: Sandbox[];
  /**
   * The time used by the team that was served last. A team with no queue yet starts from this value, and not from zero.
   */
  #baselineMs = 0;
  #closed = false;

  constructor(private readonly limits: TransformLimits) {
    this.#all = Array.from({ length: THREADS }, () => new Sandbox(limits));
    this.#idle = [...this.#all];
  }

  run(teamId: string, job: () => SandboxJob): Promise<SandboxResult> {
    if (this.#closed) return Promise.resolve({ failure: "closed" });
    const queue = this.#queues.get(teamId) ?? { waiting: new Set(), running: false, usedMs: this.#baselineMs };
    this.#queues.set(teamId, queue);
    return new Promise((settle) => {
      const timer = setTimeout(() => {
        queue.waiting.delete(queued);
        settle({ failure: "busy" });
      }, this.limits.waitMs);
      const queued = { job, settle, timer };
      queue.waiting.add(queued);
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const { waiting } of this.#queues.values()) {
      for (const { timer, settle } of waiting) {
        clearTimeout(timer);
        settle({ failure: "closed" });
      }
    }
    this.#queues.clear();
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
    const queued: QueuedRun = queue.waiting.values().next().value!;
    queue.waiting.delete(queued);
    clearTimeout(queued.timer);
    queue.running = true;
    this.#baselineMs = queue.usedMs;
    const startedAt = performance.now();
    const result = await sandbox.run(queued.job);
    queued.settle(this.#closed ? { failure: "closed" } : result);
    queue.usedMs += performance.now() - startedAt;
    queue.running = false;
    this.#idle.push(sandbox);
    this.#dispatch();
  }
}
