import { createHash } from "node:crypto";
import { SECOND } from "@/lib/base/clock";
import type { Queryable } from "@/lib/db/client";
import type { RequestPart } from "@/lib/providers/types";
import type { NewEvent } from "./new-event";
import { recordDuplicates, type Duplicate } from "./record-duplicates";

/** Either the id of the stored event that this one duplicates, or the event that the caller must insert again. */
export type Resolution = { duplicateOf: string } | { insertAgain: NewEvent };

/** The parts of a request that say whether it is a copy of another. `body` is the SHA-256 of the body, in hex. */
type Parts = Record<RequestPart, string>;

const ALL_PARTS: RequestPart[] = ["method", "path", "type", "body"];

/** The stored event that currently has a deduplication key. Its columns are `repeat_key` and `repeat_fingerprint`. */
interface ExistingEvent extends Parts {
  id: string;
  key: string;
  fingerprint: string | null;
  receivedAt: Date;
  /** The ids of the connection's events just before and after it. Null if there is none, or no rule asks for it. */
  previousId: string | null;
  nextId: string | null;
}

const sha256 = (data: string | Buffer) => createHash("sha256").update(data).digest("hex");

async function loadExisting(sql: Queryable, events: NewEvent[]): Promise<Map<string, ExistingEvent>> {
  const keys = [...new Set(events.map(({ dedup }) => dedup!.key))];
  const withNeighbours = events.some(({ dedup }) => dedup!.latestOnly);
  const rows = await sql<ExistingEvent[]>`
    select id, replace(repeat_key::text, '-', '') as key, replace(repeat_fingerprint::text, '-', '') as fingerprint,
      received_at as "receivedAt", method, path, type, encode(sha256(body), 'hex') as body,
      case when ${withNeighbours} then (
        select id from events where connection_id = e.connection_id and id < e.id and kind <> 'test'
        order by connection_id desc, id desc limit 1) end as "previousId",
      case when ${withNeighbours} then (
        select id from events where connection_id = e.connection_id and id > e.id and kind <> 'test'
        order by connection_id, id limit 1) end as "nextId"
    from events e where repeat_key = any(${keys}::text[]::uuid[])`;
  return new Map(rows.map((row) => [row.key, row]));
}

/** Ids sort by time of arrival, so this says whether the event `id` arrived between the other two. */
const isBetween = (id: string | null, one: string, other: string): boolean =>
  id !== null && (one < other ? one < id && id < other : other < id && id < one);

function isDuplicate({ id, dedup, receivedAt }: NewEvent, existing: ExistingEvent): boolean {
  const { fingerprint, withinSeconds = Infinity, latestOnly } = dedup!;
  const apartMs = Math.abs(receivedAt.getTime() - existing.receivedAt.getTime());
  if (fingerprint !== existing.fingerprint || apartMs > withinSeconds * SECOND) return false;
  return !latestOnly || ![existing.previousId, existing.nextId].some((other) => isBetween(other, existing.id, id));
}

/** Returns the event under a key of its own, which every request with the same key and `suffix` also arrives at. */
function withDerivedKey(event: NewEvent, suffix: string): NewEvent {
  const dedup = event.dedup!;
  return { ...event, dedup: { ...dedup, key: sha256(dedup.key + suffix).slice(0, 32) } };
}

/**
 * Decides what becomes of events that `insertEvents` did not store because a stored event has their deduplication key.
 * A connection's `events` must be in order of arrival.
 *
 * An event is a duplicate if it meets the further conditions of its `DedupKey`. Otherwise it is a new event, which the
 * caller inserts again: either the key is removed from the stored event, or the new one gets a key derived from it.
 * This function never stores a key itself, so the unique index alone settles races between processes.
 */
export async function resolveDuplicates(sql: Queryable, events: NewEvent[]): Promise<Resolution[]> {
  const existingByKey = await loadExisting(sql, events);
  const duplicates: Duplicate[] = [];
  const superseded = new Set<string>();
  /** For each connection, the id of the latest event so far that is to be inserted again. */
  const lastPending = new Map<string, string>();

  function resolve(event: NewEvent): Resolution {
    const { key, alsoSame = [], latestOnly } = event.dedup!;
    const existing = existingByKey.get(key);
    if (!existing || superseded.has(existing.id)) return { insertAgain: event };
    // An event that was spooled while its commit was under way meets itself here. It is not counted as a duplicate.
    if (existing.id === event.id) return { duplicateOf: event.id };
    const parts: Parts = { method: event.method, path: event.path, type: event.type, body: sha256(event.body) };
    const differs = (part: RequestPart) => parts[part] !== existing[part];
    if (alsoSame.some(differs)) {
      return { insertAgain: withDerivedKey(event, JSON.stringify(alsoSame.map((part) => parts[part]))) };
    }
    if (isDuplicate(event, existing)) {
      // A request in between may yet become an event, so this one is decided in the next round.
      const pendingId = lastPending.get(event.connectionId) ?? null;
      if (latestOnly && isBetween(pendingId, existing.id, event.id)) return { insertAgain: event };
      duplicates.push({ request: event, eventId: existing.id, differs: ALL_PARTS.some(differs) });
      return { duplicateOf: existing.id };
    }
    // The key must stay with the latest event. Older events, such as recovered ones, share a derived key, so that they
    // are still deduplicated against each other.
    if (existing.id > event.id) return { insertAgain: withDerivedKey(event, existing.id) };
    superseded.add(existing.id);
    return { insertAgain: event };
  }

  const resolutions = events.map((event) => {
    const resolution = resolve(event);
    if ("insertAgain" in resolution) lastPending.set(event.connectionId, event.id);
    return resolution;
  });
  const updated = await recordDuplicates(sql, duplicates, superseded);
  // An event is no longer a duplicate if the one that it matched has just been erased.
  return resolutions.map((resolution, index) => {
    const event = events[index]!;
    const matchedAnother = "duplicateOf" in resolution && resolution.duplicateOf !== event.id;
    return matchedAnother && !updated.has(resolution.duplicateOf) ? { insertAgain: event } : resolution;
  });
}
