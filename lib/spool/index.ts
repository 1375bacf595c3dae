import { access, constants, statfs } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { Gauge } from "prom-client";
import { SECOND } from "@/lib/base/clock";
import { KIB, MIB } from "@/lib/base/limits";
import { startLoop, type Loop } from "@/lib/base/loop";
import type { Metrics } from "@/lib/base/metrics";
import { isWritable } from "@/lib/db/client";
import type { Ingest } from "@/lib/ingest";
import { destinationsOf, type NewEvent } from "@/lib/ingest/new-event";
import { Backlog } from "./backlog";
import { DatabaseWatch, isOutage } from "./database-watch";
import { drainStep } from "./drain";
import { Snapshot, type SnapshotDeps } from "./snapshot";
import { spoolingIngest } from "./spooling-ingest";

export interface SpoolDeps extends SnapshotDeps {
  metrics: Metrics;
  engine: { wake(destinationIds: string[]): void };
  /** Set if the process started without its database. Nothing may be stored there until this has succeeded. */
  prepareDatabase: (() => Promise<void>) | undefined;
}

/**
 * Accepts verified requests while the database is away, by writing their events to files in SPOOL_DIR, and stores them
 * when it is back.
 */
export interface Spool {
  /** The `Ingest` that requests must go through. */
  ingest: Ingest;
  isDatabaseAway(): boolean;
  /** False while a process that started without its database has yet to migrate it and check its keys. */
  isDatabasePrepared(): boolean;
  /** Whether the spool could take an event now. */
  canAccept(): Promise<boolean>;
  /** How many bytes of a team's events wait in the spool, and how many more could not be stored and were set aside. */
  usage(teamId: string): { waitingBytes: number; setAsideBytes: number };
  /** `onPrepared` is called once the database is prepared, which is at once unless it was away at the start. */
  start(onPrepared: () => void): void;
  stop(): Promise<void>;
}

const SCAN_EVERY_MS = 2 * SECOND;
const REPORT_EVERY_MS = 30 * SECOND;
/** The spool counts as able to accept while an event of this size fits. */
const TYPICAL_EVENT_BYTES = 16 * KIB;

export function createSpool(deps: SpoolDeps, folder: string, ingest: Ingest): Spool {
  const { log } = deps;
  const backlog = new Backlog(folder, deps.settings.SPOOL_MB * MIB, log);
  const database = new DatabaseWatch({ log, probe, onReturn: () => loops.forEach((loop) => loop.runNow()) });
  const snapshot = new Snapshot(deps, database, folder);
  const stopping = new AbortController();
  /** One callback for each request that waits for its connection to be drained. */
  const waitingForDrain = new Set<() => void>();
  let loops: Loop[] = [];
  let drainLoop: Loop | undefined;
  let snapshotLoop: Loop | undefined;
  /** Set while the files are first read. Requests wait for that, so that they cannot pass what was spooled before. */
  let opening: Promise<void> | undefined;
  let isPrepared = !deps.prepareDatabase;
  let onPrepared = () => {};
  let reported = { bytes: 0, at: -Infinity };

  async function probe(): Promise<void> {
    if (!isPrepared) {
      await deps.prepareDatabase?.();
      isPrepared = true;
      if (!stopping.signal.aborted) onPrepared();
    }
    if (!(await isWritable(deps.sql))) throw new Error("It is read-only.");
  }

  /** Makes a loop's step do nothing during an outage, which the watch reports once for all of them. */
  const unlessAway = (step: () => Promise<boolean | void>) => async () => {
    try {
      return !database.away && (await step());
    } catch (error) {
      if (database.away && isOutage(error)) return false;
      throw error;
    }
  };

  async function refreshSnapshot(): Promise<void> {
    const compared = await snapshot.refresh();
    // Every change through the API asks for a refresh. This pause keeps them to a small share of the time.
    await sleep(20 + compared / 5, undefined, { signal: stopping.signal }).catch(() => {});
  }

  async function scan(): Promise<void> {
    await backlog.scan();
    const setAsideBytes = backlog.setAsideBytes();
    const bytes = backlog.bytes() - setAsideBytes;
    if (backlog.queues.size > 0) drainLoop?.runNow();
    if (bytes === 0 && reported.bytes > 0) {
      log.info({ setAsideBytes }, "the spool has been drained");
      reported = { bytes, at: -Infinity };
    } else if (bytes > 0 && performance.now() - reported.at >= REPORT_EVERY_MS) {
      log.warn({ bytes, limitBytes: backlog.limitBytes }, "events are waiting in the spool");
      reported = { bytes, at: performance.now() };
    }
  }

  function onDrained(events: NewEvent[]): void {
    const destinationIds = events.flatMap(destinationsOf);
    if (destinationIds.length > 0) deps.engine.wake([...new Set(destinationIds)]);
    for (const check of waitingForDrain) check();
  }

  function untilDrained({ teamId, connectionId }: NewEvent, timeoutMs: number): Promise<void> {
    return new Promise((resolve) => {
      const finish = () => {
        clearTimeout(timer);
        waitingForDrain.delete(check);
        resolve();
      };
      const check = () => backlog.waitingBytes(teamId, connectionId) === 0 && finish();
      const timer = setTimeout(finish, timeoutMs);
      waitingForDrain.add(check);
    });
  }

  async function open(): Promise<void> {
    await Promise.all([snapshot.readFromDisk(), backlog.scan()]).catch((err) =>
      log.error({ err }, "SPOOL_DIR could not be read"),
    );
    const drain = () => drainStep({ ...deps, backlog, database, onDrained });
    drainLoop = startLoop("drain the spool", log, 10 * SCAN_EVERY_MS, unlessAway(drain));
    snapshotLoop = startLoop("copy connections to the spool", log, SECOND, unlessAway(refreshSnapshot));
    loops = [drainLoop, snapshotLoop, startLoop("scan the spool", log, SCAN_EVERY_MS, scan)];
    opening = undefined;
  }

  function refreshTeam(teamId: string): void {
    snapshot.markChanged(teamId);
    snapshotLoop?.runNow();
  }

  addGauges(deps.metrics, backlog, database);
  const onSpooled = () => void (database.away || drainLoop?.runNow());
  const spooling = spoolingIngest(
    { keyring: deps.keyring, backlog, database, snapshot, refreshTeam, onSpooled, untilDrained },
    ingest,
  );
  const byToken = (token: string) =>
    opening ? opening.then(() => spooling.connections.byToken(token)) : spooling.connections.byToken(token);

  return {
    ingest: { ...spooling, connections: { ...spooling.connections, byToken } },
    isDatabaseAway: () => database.away,
    isDatabasePrepared: () => isPrepared,
    async canAccept() {
      await opening;
      return snapshot.isLoaded && backlog.hasRoom("", "", TYPICAL_EVENT_BYTES) && (await diskHasRoom(folder));
    },
    usage(teamId) {
      const setAsideBytes = backlog.setAsideBytes(teamId);
      return { waitingBytes: backlog.bytes(teamId) - setAsideBytes, setAsideBytes };
    },
    start(callback) {
      onPrepared = callback;
      if (isPrepared) onPrepared();
      else database.markAway("It could not be used when this process started.");
      opening = open();
    },
    async stop() {
      await opening;
      stopping.abort();
      database.stop();
      await Promise.all(loops.map((loop) => loop.stop()));
      await backlog.close();
    },
  };
}

async function diskHasRoom(folder: string): Promise<boolean> {
  try {
    await access(folder, constants.W_OK);
    const { bavail, bsize } = await statfs(folder);
    return bavail * bsize >= TYPICAL_EVENT_BYTES;
  } catch {
    return false;
  }
}

function addGauges({ registry }: Metrics, backlog: Backlog, database: DatabaseWatch): void {
  const gauge = (name: string, help: string, read: () => number) =>
    new Gauge({
      name,
      help,
      registers: [registry],
      collect() {
        this.set(read());
      },
    });
  gauge("hookyard_spool_bytes", "The size of the events in SPOOL_DIR.", () => backlog.bytes());
  gauge("hookyard_spool_limit_bytes", "SPOOL_MB, in bytes.", () => backlog.limitBytes);
  gauge("hookyard_spool_set_aside_bytes", "The part of the spool that could not be stored.", () =>
    backlog.setAsideBytes(),
  );
  gauge("hookyard_database_away", "1 while this process spools because of an outage.", () => Number(database.away));
}
