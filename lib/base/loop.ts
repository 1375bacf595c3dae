import type { Log } from "./log";

export interface Loop {
  /** Runs the step now, or once more if it is running. */
  runNow(): void;
  /** Waits for the step that is running. */
  stop(): Promise<void>;
}

const PAUSE_AFTER_FAULT_MS = 1000;

/** Runs `step` now, and again `everyMs` after each end, or at once when it answers that there is more to do. */
export function startLoop(name: string, log: Log, everyMs: number, step: () => Promise<boolean | void>): Loop {
  let [stopped, nudged, failing] = [false, false, false];
  let interrupt = () => {};

  async function pauseAfterStep(): Promise<number> {
    nudged = false;
    try {
      const more = await step();
      if (failing) log.info({ job: name }, "a background job works again");
      failing = false;
      return more || nudged ? 0 : everyMs;
    } catch (error) {
      if (!failing) log.error({ err: error, job: name }, "a background job failed, and keeps trying");
      failing = true;
      return PAUSE_AFTER_FAULT_MS;
    }
  }

  const running = (async () => {
    while (!stopped) {
      const pause = await pauseAfterStep();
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
      nudged = true;
      if (!failing) interrupt();
    },
    stop() {
      stopped = true;
      interrupt();
      return running;
    },
  };
}

/** Gives each item its step even when an earlier one throws, and then throws that. True when any has more to do. */
export async function stepEach<Item>(
  items: Iterable<Item>,
  step: (item: Item) => Promise<boolean | void>,
): Promise<boolean> {
  const errors: unknown[] = [];
  let more = false;
  for (const item of items) more = (await step(item).catch((error) => void errors.push(error))) || more;
  if (errors.length > 0) throw errors[0];
  return more;
}
