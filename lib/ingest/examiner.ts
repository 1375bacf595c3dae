import { MINUTE } from "@/lib/base/clock";
import { MIB } from "@/lib/base/limits";
import type { Log } from "@/lib/base/log";
import { Payload } from "@/lib/base/payload";
import { asBuffer, ThreadStartError, type Thread } from "@/lib/base/thread";
import { ThreadPool } from "@/lib/base/thread-pool";
import type { Keyring } from "@/lib/crypto/keyring";
import { toLoadedConnection, type ConnectionRow, type LoadedConnection, type LoadedRoute } from "./connection";
import { examine, type Examined, type ExamineOptions } from "./examine";
import { SMALL_BODY_BYTES } from "./limits";
import type { ReceivedRequest } from "./request";

/** Runs `examine`: a light request on this thread, and a heavy one on another, so that it delays no other response. */
export interface Examiner {
  examine(
    connection: LoadedConnection,
    request: ReceivedRequest,
    options: ExamineOptions,
  ): Examined | Promise<Examined>;
  close(): Promise<void>;
}

/** The arguments of `examine` as plain data, which can be sent to a thread. */
export interface ExamineJob {
  connection: ConnectionRow;
  request: Omit<ReceivedRequest, "payload" | "compressed">;
  body: Uint8Array;
  contentType: string;
  compressed: Uint8Array | undefined;
  options: ExamineOptions;
}

/** `isSameBody` means that the body to store is the request's own, and was left out so that it is not copied back. */
export interface ExamineResult {
  examined: Examined;
  isSameBody: boolean;
}

/** A team uses one thread at a time, so the second is there for the other teams. */
const THREADS = 2;
const IDLE_MS = MINUTE;
/** Each condition may read the whole body. A request is heavy if that could add up to more than this. */
const MAX_FILTERED_BYTES = 2 * MIB;

const conditionsOf = ({ filter }: LoadedRoute): number =>
  (filter ?? []).reduce((count, condition) => count + ("any" in condition ? condition.any.length : 1), 0);

export function isHeavy({ routes, splitBatches }: LoadedConnection, bodyBytes: number): boolean {
  if (bodyBytes > SMALL_BODY_BYTES) return true;
  // A small body can hold thousands of items, each of which is routed as an event.
  if (splitBatches && bodyBytes * Math.max(routes.length, 1) > SMALL_BODY_BYTES / 8) return true;
  return bodyBytes * routes.reduce((count, route) => count + conditionsOf(route), 0) > MAX_FILTERED_BYTES;
}

function toStore(examined: Examined): { body: Buffer; items?: { body: Buffer }[] } | undefined {
  if (examined.outcome === "needsKey") return undefined;
  return examined.outcome === "accepted" ? examined.event : examined.row;
}

/** Runs on the other thread. */
export function runExamineJob(keyring: Keyring, job: ExamineJob): ExamineResult {
  const payload = new Payload(asBuffer(job.body), job.contentType);
  const request = { ...job.request, payload, compressed: job.compressed && asBuffer(job.compressed) };
  const examined = examine(keyring, toLoadedConnection(keyring, job.connection), request, job.options);
  const stored = toStore(examined);
  if (stored?.body !== payload.bytes) return { examined, isSameBody: false };
  stored.body = Buffer.alloc(0);
  return { examined, isSameBody: true };
}

/** Without `newThread`, every request is examined on this thread. */
export function createExaminer(
  { keyring, log }: { keyring: Keyring; log: Log },
  newThread?: () => Thread<ExamineJob, ExamineResult>,
): Examiner {
  const pool = newThread && new ThreadPool(Array.from({ length: THREADS }, newThread), IDLE_MS);

  async function examineOnThread(
    threads: ThreadPool<ExamineJob, ExamineResult>,
    connection: LoadedConnection,
    request: ReceivedRequest,
    options: ExamineOptions,
  ): Promise<Examined> {
    const { payload, compressed, ...rest } = request;
    const { bytes: body, contentType } = payload;
    try {
      const job = { connection: connection.row, request: rest, body, contentType, compressed, options };
      const { examined, isSameBody } = await threads.call(connection.teamId, job);
      const stored = toStore(examined);
      if (stored) stored.body = isSameBody ? body : asBuffer(stored.body);
      for (const item of stored?.items ?? []) item.body = asBuffer(item.body);
      return examined;
    } catch (error) {
      // A request that ended its thread is not tried here, where it would end the process.
      if (!(error instanceof ThreadStartError)) throw error;
      log.error({ err: error }, "a heavy request is verified on the main thread, because no other could be started");
      return examine(keyring, connection, request, options);
    }
  }

  return {
    examine: (connection, request, options) =>
      pool && isHeavy(connection, request.payload.bytes.length)
        ? examineOnThread(pool, connection, request, options)
        : examine(keyring, connection, request, options),
    close: async () => pool?.close(),
  };
}
