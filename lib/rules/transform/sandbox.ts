import path from "node:path";
import { Worker } from "node:worker_threads";
import { SECOND } from "@/lib/base/clock";
import { errorCode } from "@/lib/base/files";
import { packageRoot } from "@/lib/base/root";
import type { TransformLimits } from "./limits";
import { WORKER } from "./programs";

export interface SandboxJob {
  source: string;
  /** The event as JSON. Without it, the source is loaded and its function is not called. */
  input?: string;
  /** The random prefix of each string in `input` that represents a number. */
  mark: string;
}

export type SandboxFailure =
  "missing" | "nothing" | "pending" | "time" | "memory" | "stack" | "output" | "crash" | "busy" | "closed";

export type SandboxResult =
  /** `output` is the new body, and `request` the transform's second argument as it left it. Both are JSON. */
  | { output: string | null; request?: string }
  | { failure: SandboxFailure; code?: string }
  | { failure: "thrown"; text: string; line?: string };

const START_TIMEOUT_MS = 15 * SECOND;

/** One worker thread, which runs one job at a time. It starts on first use, and again after it has been terminated. */
export class Sandbox {
  #worker?: Worker;

  constructor(private readonly limits: TransformLimits) {}

  async run(job: () => SandboxJob): Promise<SandboxResult> {
    try {
      const worker = this.#worker ?? (await this.#start());
      worker.postMessage(job());
      const result = await nextMessage<SandboxResult & { replaceWorker: boolean }>(
        worker,
        this.limits.timeMs + this.limits.killAfterMs,
      );
      if (!result || result.replaceWorker) void this.stop();
      return result ?? { failure: "time" };
    } catch (error) {
      void this.stop();
      return { failure: "crash", code: errorCode(error) };
    }
  }

  async stop(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  async #start(): Promise<Worker> {
    const manifest = path.join(/* turbopackIgnore: true */ packageRoot(), "package.json");
    // Reflect hides this from Turbopack, which would treat the first argument of `new Worker` as a file to bundle.
    const worker: Worker = Reflect.construct(Worker, [
      WORKER,
      {
        eval: true,
        env: {},
        execArgv: [],
        workerData: { manifest, limits: this.limits },
        resourceLimits: { stackSizeMb: 16 },
      },
    ]);
    this.#worker = worker;
    const forget = () => {
      if (this.#worker === worker) this.#worker = undefined;
    };
    worker.on("error", forget).on("exit", forget).unref();
    if (!(await nextMessage(worker, START_TIMEOUT_MS))) throw new Error("The worker did not start.");
    return worker;
  }
}

/** Resolves with the worker's next message, or with undefined on a timeout. Rejects if the worker fails or exits. */
function nextMessage<T>(worker: Worker, timeoutMs: number): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const settle = (message: T | undefined, error?: Error) => {
      clearTimeout(timer);
      worker.off("message", settle).off("error", fail).off("exit", fail);
      if (error) reject(error);
      else resolve(message);
    };
    const fail = (cause: unknown) => settle(undefined, cause instanceof Error ? cause : new Error("The worker ended."));
    // If the main thread was blocked, the message may already be waiting. `setImmediate` lets it be read first.
    const timer = setTimeout(() => setImmediate(settle, undefined), timeoutMs);
    worker.on("message", settle).on("error", fail).on("exit", fail);
  });
}
