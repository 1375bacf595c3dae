import type { Thread } from "./thread";

type PooledThread<Input, Output> = Pick<Thread<Input, Output>, "call" | "stop">;

interface TeamQueue<Input, Output> {
  waiting: { input: Input; resolve(output: Output): void; reject(error: unknown): void }[];
  running: boolean;
  usedMs: number;
}

const closedError = () => new Error("The hub is stopping.");

/**
 * Shares some threads fairly. A team uses one thread at a time, and a free thread goes to the waiting team that has
 * used the least time. A thread that has been idle for `idleMs` is ended, which frees its memory.
 */
export class ThreadPool<Input, Output> {
  readonly #queues = new Map<string, TeamQueue<Input, Output>>();
  /** The thread that was used last is at the end and is used first, so the others start only when they are needed. */
  readonly #idle: { thread: PooledThread<Input, Output>; timer?: NodeJS.Timeout }[];
  /** The time used by the team that was served last. A team with no queue yet starts from this, and not from zero. */
  #baselineMs = 0;
  #closed = false;

  constructor(
    private readonly threads: PooledThread<Input, Output>[],
    private readonly idleMs: number,
  ) {
    this.#idle = threads.map((thread) => ({ thread }));
  }

  call(teamId: string, input: Input): Promise<Output> {
    if (this.#closed) return Promise.reject(closedError());
    return new Promise((resolve, reject) => {
      const queue = this.#queues.get(teamId) ?? { waiting: [], running: false, usedMs: this.#baselineMs };
      this.#queues.set(teamId, queue);
      queue.waiting.push({ input, resolve, reject });
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const { waiting } of this.#queues.values()) for (const { reject } of waiting.splice(0)) reject(closedError());
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }

  #nextQueue(): TeamQueue<Input, Output> | undefined {
    let next: TeamQueue<Input, Output> | undefined;
    for (const [teamId, queue] of this.#queues) {
      if (queue.running) continue;
      if (queue.waiting.length === 0) this.#queues.delete(teamId);
      else if (!next || queue.usedMs < next.usedMs) next = queue;
    }
    return next;
  }

  #dispatch(): void {
    while (this.#idle.length > 0) {
      const queue = this.#nextQueue();
      if (!queue) return;
      const { thread, timer } = this.#idle.pop()!;
      clearTimeout(timer);
      void this.#runNext(queue, thread);
    }
  }

  async #runNext(queue: TeamQueue<Input, Output>, thread: PooledThread<Input, Output>): Promise<void> {
    const { input, resolve, reject } = queue.waiting.shift()!;
    queue.running = true;
    this.#baselineMs = queue.usedMs;
    const startedAt = performance.now();
    await thread.call(input).then(resolve, reject);
    queue.usedMs += performance.now() - startedAt;
    queue.running = false;
    this.#idle.push({ thread, timer: setTimeout(() => void thread.stop(), this.idleMs).unref() });
    this.#dispatch();
  }
}
