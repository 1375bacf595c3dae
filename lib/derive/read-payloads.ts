import type postgres from "postgres";
import type { Log } from "@/lib/base/log";
import { isDatabaseUnavailable, type Queryable } from "@/lib/db/client";
import type { EventCache } from "@/lib/events/cache";
import { toEventView } from "@/lib/events/stored-event";
import { removeFromQueue, type QueuedPayload } from "./payload-queue";
import {
  createYielder,
  indexEvent,
  indexRequests,
  insertEventTerms,
  loadEventFacts,
  type Indexed,
} from "./search-index";
import { applyShipments, type SourcedReport } from "./shipments/apply";
import { sourcedReports } from "./shipments/rows";

/** The shipment reports that one step stores. A team stops at the event that uses up its share of them. */
const STEP_REPORTS = 1000;

export interface ReadPayloadsDeps {
  log: Log;
  eventCache: EventCache;
}

const idsOfKind = (queued: QueuedPayload[], prefix: string) =>
  queued.flatMap(({ id }) => (id.startsWith(`${prefix}_`) ? id : []));

/** Loads the events among these payloads, by id. An event that was erased in the meantime is left out. */
async function loadEvents(eventCache: EventCache, tx: Queryable, queued: QueuedPayload[]) {
  const ids = idsOfKind(queued, "evt");
  const allFacts = ids.length > 0 ? await loadEventFacts(tx, ids) : [];
  const stored = await eventCache.loadMany(
    tx,
    allFacts.map(({ id }) => id),
  );
  return new Map(allFacts.map((facts, index) => [facts.id, { facts, event: stored[index] }]));
}

/**
 * Stores the events' shipment reports. If that fails, it bisects the batch to find the event that causes it, and logs
 * and skips only that one.
 */
async function applyOrSkip(log: Log, tx: postgres.TransactionSql, byEvent: SourcedReport[][]): Promise<void> {
  try {
    await tx.savepoint((inner) => applyShipments(inner, byEvent.flat()));
  } catch (error) {
    if (isDatabaseUnavailable(error)) throw error;
    if (byEvent.length === 1) {
      return log.error({ err: error, eventId: byEvent[0]![0]!.eventId }, "an event's shipments could not be stored");
    }
    const half = Math.floor(byEvent.length / 2);
    await applyOrSkip(log, tx, byEvent.slice(0, half));
    await applyOrSkip(log, tx, byEvent.slice(half));
  }
}

/** Parses the teams' events in turn. `read` lists the payloads that it got to before the limit on reports. */
async function parseShares(deps: ReadPayloadsDeps, tx: Queryable, shares: QueuedPayload[][]) {
  const events = await loadEvents(deps.eventCache, tx, shares.flat());
  const read: QueuedPayload[] = [];
  const entries: Indexed[] = [];
  const reports: SourcedReport[][] = [];
  const yieldIfDue = createYielder();
  let allReports = 0;
  for (const share of shares) {
    if (allReports >= 2 * STEP_REPORTS) break;
    const limit = allReports + STEP_REPORTS / shares.length;
    for (const queued of share) {
      if (allReports >= limit) break;
      read.push(queued);
      const { facts, event } = events.get(queued.id) ?? {};
      if (!facts || !event) continue;
      const view = toEventView(event);
      entries.push(indexEvent(facts, view.payload));
      const found = sourcedReports(view);
      if (found.length > 0) reports.push(found);
      allReports += found.length;
      await yieldIfDue();
    }
  }
  return { read, entries, reports };
}

/**
 * The second stage of deriving. It stores the search terms and shipments of these payloads, which are grouped by team,
 * and removes them from the queue. The caller must have locked those teams. Returns the payloads that it finished.
 */
export async function readPayloads(
  deps: ReadPayloadsDeps,
  tx: postgres.TransactionSql,
  shares: QueuedPayload[][],
): Promise<QueuedPayload[]> {
  const { read, entries, reports } = await parseShares(deps, tx, shares);
  await insertEventTerms(tx, entries);
  if (reports.length > 0) await applyOrSkip(deps.log, tx, reports);
  const locked = new Set([
    ...(await indexRequests(tx, "duplicates", idsOfKind(read, "dup"))),
    ...(await indexRequests(tx, "rejections", idsOfKind(read, "rej"))),
  ]);
  const done = read.filter(({ id }) => !locked.has(id));
  await removeFromQueue(tx, done);
  return done;
}
