import type { Log } from "@/lib/base/log";
import { asBuffer, ThreadStartError, type Thread } from "@/lib/base/thread";
import type { Sql } from "@/lib/db/client";
import { resolveDuplicates } from "./duplicates";
import { insertEvents } from "./insert-events";
import type { NewEvent } from "./new-event";
import { storeEvents } from "./store-in-transaction";
import { storeHeldRequests, storeRejections } from "./store-rejections";

/** The statements that write requests with their bodies. Each takes a batch, and returns a result for each item. */
const WRITES = {
  insert: insertEvents,
  /** Returns only the key of an event that must be inserted again, so that no body is copied back from a thread. */
  async resolve(sql: Sql, events: NewEvent[]) {
    const resolutions = await resolveDuplicates(sql, events);
    return resolutions.map((each) => ("duplicateOf" in each ? each : { dedup: each.insertAgain.dedup }));
  },
  storeSplit: (sql: Sql, events: NewEvent[]) => sql.begin((tx) => storeEvents(tx, events)),
  hold: storeHeldRequests,
  reject: storeRejections,
};

export type WriteName = keyof typeof WRITES;
export type WriteItem<Name extends WriteName> = Parameters<(typeof WRITES)[Name]>[1][number];
export type WriteResult<Name extends WriteName> = Awaited<ReturnType<(typeof WRITES)[Name]>>[number];

export interface WriteJob<Name extends WriteName = WriteName> {
  name: Name;
  items: WriteItem<Name>[];
}

export type Writer = <Name extends WriteName>(job: WriteJob<Name>) => Promise<WriteResult<Name>[]>;

export const writerOn =
  (sql: Sql): Writer =>
  ({ name, items }) =>
    WRITES[name](sql, items as never) as never;

/** Runs on the other thread. */
export function runWriteJob(sql: Sql, job: WriteJob): Promise<unknown[]> {
  const parts = job.items.flatMap((item) => [item, ...(("items" in item && item.items) || [])]);
  for (const part of parts) part.body = asBuffer(part.body);
  return writerOn(sql)(job);
}

/**
 * Writes on another thread. The driver encodes a statement in one go, which for a body of 10 MiB would keep every other
 * request waiting for 50 ms or more.
 */
export function writerOnThread({ sql, log }: { sql: Sql; log: Log }, thread: Thread<WriteJob, unknown[]>): Writer {
  return (job) =>
    thread.call(job).catch((error) => {
      if (!(error instanceof ThreadStartError)) throw error;
      log.error({ err: error }, "a large request is stored from the main thread, because no other could be started");
      return writerOn(sql)(job);
    }) as never;
}
