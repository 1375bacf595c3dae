import { parentPort, Worker, workerData } from "node:worker_threads";
import { messageOf } from "./errors";
import { errorCode } from "./files";

type Reply<Output> =
  { id: number; output: Output } | { id: number; error: { message: string; stack?: string; code?: string } };

/** The first message of a worker, sent once its module has loaded. */
const READY = "ready";

/** V8's default would let each thread keep 48 MB for short-lived objects. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 12 };

/** A `Buffer` arrives on another thread as a plain `Uint8Array`. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The thread ended before it was ready, so it has not begun the work. */
export class ThreadStartError extends Error {}

interface Running<Output> {
  worker: Worker;
  calls: Map<number, { resolve(output: Output): void; reject(error: Error): void }>;
}

/**
 * Calls a function on a worker thread. `url` names a module that calls `serveCalls`, and `data` is passed to it. The
 * thread starts on first use, and again after it has ended for any reason. With `idleMs`, it is ended when it has had no
 * call for that long.
 */
export class Thread<Input, Output> {
  #running?: Running<Output>;
  #nextId = 0;
  #idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly url: string,
    private readonly data: unknown,
    private readonly idleMs?: number,
  ) {}

  call(input: Input): Promise<Output> {
    return new Promise((resolve, reject) => {
      const { worker, calls } = (this.#running ??= this.#start());
      const id = this.#nextId++;
      worker.postMessage({ id, input });
      calls.set(id, { resolve, reject });
      clearTimeout(this.#idleTimer);
    });
  }

  /** Ends the thread, which frees its memory. Calls that are still running fail. */
  async stop(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    await running?.worker.terminate();
  }

  #start(): Running<Output> {
    const options = { workerData: { url: this.url, data: this.data }, resourceLimits: RESOURCE_LIMITS };
    // Reflect hides this from Turbopack, which would treat the first argument of `new Worker` as a file to bundle.
    const worker: Worker = Reflect.construct(Worker, [new URL(this.url), options]);
    const running: Running<Output> = { worker, calls: new Map() };
    let ready = false;
    let cause = "It was stopped.";
    worker.on("message", (reply: Reply<Output> | typeof READY) => {
      if (reply === READY) return void (ready = true);
      const call = running.calls.get(reply.id);
      running.calls.delete(reply.id);
      if ("error" in reply) call?.reject(Object.assign(new Error(), reply.error));
      else call?.resolve(reply.output);
      if (this.idleMs !== undefined && running.calls.size === 0) {
        this.#idleTimer = setTimeout(() => void this.stop(), this.idleMs).unref();
      }
    });
    worker.on("error", (error) => (cause = messageOf(error)));
    worker.on("exit", () => {
      if (this.#running === running) this.#running = undefined;
      const error = ready
        ? new Error(`A thread ended before its work was done: ${cause}`)
        : new ThreadStartError(`A thread could not start: ${cause}`);
      for (const { reject } of running.calls.values()) reject(error);
    });
    return running;
  }
}

/**
 * The other side of `Thread`. A module calls this with its own `import.meta.url`, and it does nothing unless that
 * module was started as a thread. `create` gets the thread's data, and returns the function that handles each call.
 */
export function serveCalls<Data, Input, Output>(
  url: string,
  create: (data: Data) => (input: Input) => Output | Promise<Output>,
): void {
  const port = parentPort;
  if (!port || workerData?.url !== url) return;
  const handle = create(workerData.data);
  port.on("message", async ({ id, input }: { id: number; input: Input }) => {
    try {
      port.postMessage({ id, output: await handle(input) });
    } catch (error) {
      const stack = error instanceof Error ? error.stack : undefined;
      port.postMessage({ id, error: { message: messageOf(error), stack, code: errorCode(error) } });
    }
  });
  port.postMessage(READY);
}
