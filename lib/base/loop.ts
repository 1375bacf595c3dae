import type { Log } from "./log";

export interface Loop {
  /** Runs the step now. If it is already running, it runs once more as soon as it finishes. */
  runNow(): void;
  /** Stops the loop, and resolves when the running step has finished. */
  stop(): Promise<void>;
}

const PAUSE_AFTER_ERROR_MS = 1000;

/**
 * Runs `step` now, and again `everyMs` after each run ends. A step that returns true has more work, and runs again at
 * once. A step that throws is retried after a second, and a series of failures is logged once.
 */
export function startLoop(name: string, log: Log, everyMs: number, step: () => Promise<boolean | void>): Loop {
  let stopped = false;
  let runRequested = false;
  let failing = false;
  let interrupt = () => {};

  /** Runs the step once, and returns how many milliseconds to pause before the next run. */
  async function runStep(): Promise<number> {
    runRequested = false;
    try {
      const more = await step();
      if (failing) log.info({ job: name }, "a background job has recovered");
      failing = false;
      return more || runRequested ? 0 : everyMs;
    } catch (error) {
      if (!failing) log.error({ err: error, job: name }, "a background job failed and will be retried");
      failing = true;
      return PAUSE_AFTER_ERROR_MS;
    }
  }

  const running = (async () => {
    while (!stopped) {
      const pause = await runStep();
      if (stopped) return;
      await new Promise<void>((resolve) => {
        if (pause === 0) return void setImmediate(resolve);
        const timer = setTimeout(resolve, pause);
        interrupt = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  })();

  return {
    runNow() {
      runRequested = true;
      if (!failing) interrupt();
    },
    stop() {
      stopped = true;
      interrupt();
      return running;
    },
  };
}

/**
 * Calls `step` for every item, even when a call throws, and then rethrows the first error. Returns true when any call
 * returned true, which means that it has more work.
 */
export async function stepEach<Item>(
  items: Iterable<Item>,
  step: (item: Item) => Promise<boolean | void>,
): Promise<boolean> {
  const errors: unknown[] = [];
  let more = false;
  for (const item of items) {
    try {
      if (await step(item)) more = true;
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
  return more;
}
