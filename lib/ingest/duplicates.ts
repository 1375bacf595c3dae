import { createHash } from "node:crypto";
import { SECOND } from "@/lib/base/clock";
import type { Queryable } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import type { NewEvent } from "./new-event";

const REPEAT_TIMES_KEPT = 20;

/** The id of the event that it repeats, or the event as it is to be inserted again. */
export type Settled = { repeatOf: string } | { again: NewEvent };

interface Holder {
  id: string;
  key: string;
  fingerprint: string | null;
  receivedAt: Date;
}

function repeats({ dedup, receivedAt }: NewEvent, holder: Holder): boolean {
  const apart = Math.abs(receivedAt.getTime() - holder.receivedAt.getTime());
  return dedup?.fingerprint === holder.fingerprint && apart <= (dedup.withinSeconds ?? Infinity) * SECOND;
}

/** Counts the repeats and frees the keys. Gives the ids of the events that were still there. */
async function updateHolders(
  sql: Queryable,
  copies: Map<string, NewEvent[]>,
  freed: Set<string>,
): Promise<Set<string>> {
  const changes = [...new Set([...copies.keys(), ...freed])].sort().map((id) => ({
    id,
    times: (copies.get(id) ?? []).map(({ receivedAt }) => receivedAt),
    free: freed.has(id),
  }));
  const tallies = [...copies.values()].flat().map((copy): TrafficCount => ({
    teamId: copy.teamId,
    subjectId: copy.connectionId,
    at: copy.receivedAt.getTime(),
    duplicates: 1,
  }));
  const rows = await sql<{ id: string }[]>`
    with tallied as (
      insert into derive_queue (tallies) select ${JSON.stringify(tallies)}::text::json where ${tallies.length > 0}
    )
    update events e set
      duplicate_count = duplicate_count + cardinality(c.times),
      repeated_at = (repeated_at || c.times)[
        coalesce(cardinality(repeated_at), 0) + cardinality(c.times) - ${REPEAT_TIMES_KEPT - 1}:],
      repeat_key = case when not c.free then repeat_key end
    from json_to_recordset(${JSON.stringify(changes)}::text::json) as c(id text, times timestamptz[], free boolean)
    where e.id = c.id
    returning e.id`;
  return new Set(rows.map(({ id }) => id));
}

/**
 * Decides on events whose repeat key was taken, given in order of arrival. One that differs from the holder, or comes
 * too long after it, takes the key over. The unique index stays the only judge of who holds a key.
 */
export async function resolveDuplicates(sql: Queryable, events: NewEvent[]): Promise<Settled[]> {
  const rows = await sql<Holder[]>`
    select id, replace(repeat_key::text, '-', '') as key, replace(repeat_fingerprint::text, '-', '') as fingerprint,
      received_at as "receivedAt"
    from events where repeat_key = any(${events.map(({ dedup }) => dedup!.key)}::text[]::uuid[])`;
  const holders = new Map(rows.map((holder) => [holder.key, holder]));
  const copies = new Map<string, NewEvent[]>();
  const freed = new Set<string>();

  const settled = events.map((event): Settled => {
    const holder = holders.get(event.dedup!.key);
    if (!holder || freed.has(holder.id)) return { again: event };
    if (repeats(event, holder)) {
      copies.set(holder.id, [...(copies.get(holder.id) ?? []), event]);
      return { repeatOf: holder.id };
    }
    // The key belongs to the latest event, so older ones that are recovered meet each other under another.
    if (holder.receivedAt > event.receivedAt) {
      const key = createHash("sha256")
        .update(holder.key + holder.id)
        .digest("hex")
        .slice(0, 32);
      return { again: { ...event, dedup: { ...event.dedup!, key } } };
    }
    freed.add(holder.id);
    return { again: event };
  });

  const present = await updateHolders(sql, copies, freed);
  return settled.map((each, index) =>
    "repeatOf" in each && !present.has(each.repeatOf) ? { again: events[index]! } : each,
  );
}
