import { createHash } from "node:crypto";
import { SECOND } from "@/lib/base/clock";
import type { Queryable } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import type { NewEvent } from "./new-event";

/** How many arrival times of its duplicates an event stores. The latest ones are kept. */
const MAX_DUPLICATE_TIMES = 20;

/** Either the id of the stored event that this one duplicates, or the event that the caller must insert again. */
export type Resolution = { duplicateOf: string } | { insertAgain: NewEvent };

/** The stored event that currently has a deduplication key. Its columns are `repeat_key` and `repeat_fingerprint`. */
interface ExistingEvent {
  id: string;
  key: string;
  fingerprint: string | null;
  receivedAt: Date;
}

function isDuplicate({ dedup, receivedAt }: NewEvent, existing: ExistingEvent): boolean {
  const apartMs = Math.abs(receivedAt.getTime() - existing.receivedAt.getTime());
  return dedup?.fingerprint === existing.fingerprint && apartMs <= (dedup.withinSeconds ?? Infinity) * SECOND;
}

/**
 * Records the duplicates on the events that they duplicate, and removes the deduplication key from the `superseded`
 * events. Returns the ids of the events that it updated, which leaves out any that were erased in the meantime.
 */
async function updateExistingEvents(
  sql: Queryable,
  duplicates: Map<string, NewEvent[]>,
  superseded: Set<string>,
): Promise<Set<string>> {
  const changes = [...new Set([...duplicates.keys(), ...superseded])].sort().map((id) => ({
    id,
    times: (duplicates.get(id) ?? []).map(({ receivedAt }) => receivedAt),
    superseded: superseded.has(id),
  }));
  const counts = [...duplicates.values()].flat().map((duplicate): TrafficCount => ({
    teamId: duplicate.teamId,
    subjectId: duplicate.connectionId,
    at: duplicate.receivedAt.getTime(),
    duplicates: 1,
  }));
  const rows = await sql<{ id: string }[]>`
    with counted as (
      insert into derive_queue (tallies) select ${JSON.stringify(counts)}::text::json where ${counts.length > 0}
    )
    update events e set
      duplicate_count = duplicate_count + cardinality(c.times),
      repeated_at = (repeated_at || c.times)[
        coalesce(cardinality(repeated_at), 0) + cardinality(c.times) - ${MAX_DUPLICATE_TIMES - 1}:],
      repeat_key = case when not c.superseded then repeat_key end
    from json_to_recordset(${JSON.stringify(changes)}::text::json) as c(id text, times timestamptz[], superseded boolean)
    where e.id = c.id
    returning e.id`;
  return new Set(rows.map(({ id }) => id));
}

/**
 * Decides what becomes of events that `insertEvents` did not store because a stored event has their deduplication key.
 * `events` must be in order of arrival.
 *
 * An event is a duplicate if its fingerprint matches and it arrived within the provider's time window. Otherwise it is
 * a new event: the key is removed from the stored event, and the caller inserts the new one again. This function never
 * assigns a key itself, so the unique index alone settles races between processes.
 */
export async function resolveDuplicates(sql: Queryable, events: NewEvent[]): Promise<Resolution[]> {
  const rows = await sql<ExistingEvent[]>`
    select id, replace(repeat_key::text, '-', '') as key, replace(repeat_fingerprint::text, '-', '') as fingerprint,
      received_at as "receivedAt"
    from events where repeat_key = any(${events.map(({ dedup }) => dedup!.key)}::text[]::uuid[])`;
  const existingByKey = new Map(rows.map((row) => [row.key, row]));
  const duplicates = new Map<string, NewEvent[]>();
  const superseded = new Set<string>();

  const resolutions = events.map((event): Resolution => {
    const existing = existingByKey.get(event.dedup!.key);
    if (!existing || superseded.has(existing.id)) return { insertAgain: event };
    if (isDuplicate(event, existing)) {
      duplicates.set(existing.id, [...(duplicates.get(existing.id) ?? []), event]);
      return { duplicateOf: existing.id };
    }
    // The key must stay with the latest event. An older event, such as a recovered one, gets a key derived from it, so
    // that older events are still deduplicated against each other.
    if (existing.receivedAt > event.receivedAt) {
      const key = createHash("sha256")
        .update(existing.key + existing.id)
        .digest("hex")
        .slice(0, 32);
      return { insertAgain: { ...event, dedup: { ...event.dedup!, key } } };
    }
    superseded.add(existing.id);
    return { insertAgain: event };
  });

  const updated = await updateExistingEvents(sql, duplicates, superseded);
  // An event is no longer a duplicate if the one that it matched has just been erased.
  return resolutions.map((resolution, index) =>
    "duplicateOf" in resolution && !updated.has(resolution.duplicateOf) ? { insertAgain: events[index]! } : resolution,
  );
}
