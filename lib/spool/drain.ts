import { errorCode } from "@/lib/base/files";
import type { Log } from "@/lib/base/log";
import { stepEach } from "@/lib/base/loop";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Sql } from "@/lib/db/client";
import type { NewEvent } from "@/lib/ingest/new-event";
import type { Backlog } from "./backlog";
import type { DatabaseWatch } from "./database-watch";
import { unlessMissing } from "./folder";
import { readRecords, type SpoolRecord } from "./records";
import { openData, resealFields } from "./sealing";
import { forgetProgress, storeSpooled, UnknownConnectionError, type SpooledEvent } from "./store-spooled";
import { addBytes, type OwnFile, type TeamQueue } from "./team-queue";

export interface DrainDeps {
  sql: Sql;
  keyring: Keyring;
  log: Log;
  backlog: Backlog;
  database: DatabaseWatch;
  /** Called after each batch, with the events that it stored. */
  onDrained(events: NewEvent[]): void;
}

const BATCH_RECORDS = 250;

type OpenedRecord = SpooledEvent & { record: SpoolRecord };

/** This must be done before any later record is stored, because that marks the file as stored up to there. */
async function setAside(deps: DrainDeps, { teamId }: OwnFile, records: SpoolRecord[], err: unknown): Promise<void> {
  await deps.backlog.setAside(teamId, records);
  deps.log.error(
    { err, teamId, events: records.length },
    "spooled events could not be stored, so they have been set aside until the next start",
  );
}

/** Decrypts the records up to the first whose key is missing, or else returns the run of those at the start. */
function openRecords(keyring: Keyring, records: SpoolRecord[]) {
  const opened: OpenedRecord[] = [];
  const unreadable: SpoolRecord[] = [];
  let firstError: unknown;
  for (const record of records) {
    try {
      const event = openData<NewEvent>(keyring, record.sealed);
      if (unreadable.length > 0) break;
      resealFields(keyring, event);
      opened.push({ event, end: record.end, record });
    } catch (error) {
      if (opened.length > 0) break;
      unreadable.push(record);
      firstError ??= error;
    }
  }
  return { opened, unreadable, firstError };
}

/**
 * Whether trying again cannot help. SQLSTATE 22 is bad data, 23 a violated constraint, and 54 an exceeded limit. A
 * TypeError means that the record does not have the fields that this release expects.
 */
const isCausedByAnEvent = (error: unknown): boolean =>
  error instanceof UnknownConnectionError || error instanceof TypeError || /^(22|23|54)/.test(errorCode(error) ?? "");

/**
 * Stores the events in order. If one of them makes that fail, they are halved until it fails alone. It is then tried
 * once more, because its id may only have met its own first commit, which was still under way.
 */
async function storeInOrder(
  deps: DrainDeps,
  file: OwnFile,
  opened: OpenedRecord[],
  isLastTry = false,
): Promise<NewEvent[]> {
  if (opened.length === 0) return [];
  try {
    return await deps.database.run(() => storeSpooled(deps.sql, file.id, opened));
  } catch (error) {
    if (!isCausedByAnEvent(error)) throw error;
    const isOneConnection = opened.every(({ event }) => event.connectionId === opened[0]!.event.connectionId);
    const failsForAll = error instanceof UnknownConnectionError && isOneConnection;
    if (opened.length > 1 && !failsForAll) {
      const middle = Math.floor(opened.length / 2);
      const first = await storeInOrder(deps, file, opened.slice(0, middle));
      return [...first, ...(await storeInOrder(deps, file, opened.slice(middle)))];
    }
    if (!isLastTry) return storeInOrder(deps, file, opened, true);
    await setAside(
      deps,
      file,
      opened.map(({ record }) => record),
      error,
    );
    return [];
  }
}

async function drainBatch(deps: DrainDeps, queue: TeamQueue, file: OwnFile): Promise<void> {
  const read = await unlessMissing(readRecords(file.path, file.position, file.size, BATCH_RECORDS));
  if (!read) {
    // Another process has adopted the file.
    queue.forget(file);
    return deps.onDrained([]);
  }
  const { opened, unreadable, firstError } = openRecords(deps.keyring, read.records);
  if (unreadable.length > 0) await setAside(deps, file, unreadable, firstError);
  const events = await storeInOrder(deps, file, opened);
  if (read.skippedBytes > 0) {
    deps.log.warn(
      { file: file.id, teamId: file.teamId, bytes: read.skippedBytes },
      "part of a spool file was skipped: either a write that a crash cut short before its 200, or damage to the disk",
    );
  }
  const done = read.records.slice(0, opened.length + unreadable.length);
  file.position = done.length === read.records.length ? read.end : done.at(-1)!.end;
  for (const { connectionId, bytes } of done) addBytes(file.waiting, connectionId, -bytes.length);
  deps.onDrained(events);
}

async function drainQueue(deps: DrainDeps, queue: TeamQueue): Promise<boolean> {
  const unread = () => queue.files.find(({ position, size }) => position < size);
  const next = unread();
  if (next) await drainBatch(deps, queue, next);
  for (const file of [...queue.files]) {
    if (await queue.removeIfDrained(file)) await deps.database.run(() => forgetProgress(deps.sql, file.id));
  }
  return unread() !== undefined;
}

/**
 * Moves one batch of each team's spooled events into the database, and deletes the files that are finished. It uses one
 * database connection at a time, which leaves the rest to live traffic. Returns true if there is more to do.
 */
export const drainStep = (deps: DrainDeps): Promise<boolean> =>
  stepEach([...deps.backlog.queues.values()], (queue) => drainQueue(deps, queue));
