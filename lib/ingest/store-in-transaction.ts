import type { Queryable } from "@/lib/db/client";
import { resolveDuplicates } from "./duplicates";
import { insertEvents } from "./insert-events";
import { partsOf, type NewEvent } from "./new-event";

export interface Stored {
  /** The id of the event, or for a duplicate that of the earlier event. For a split batch, that of its first new item. */
  id: string;
  /** A split batch is a duplicate if all of its items are. */
  duplicate: boolean;
  /** True if the event is in the spool, and not yet in the database. Whether it is a duplicate is decided later. */
  spooled?: boolean;
}

/** Returns, for each of these events that is a duplicate, the id of the event that it was matched to. */
async function insertOrMatch(tx: Queryable, events: NewEvent[]): Promise<Map<string, string>> {
  const matched = new Map<string, string>();
  while (events.length > 0) {
    const stored = await insertEvents(tx, events);
    const conflicting = events.filter((_, index) => !stored[index]);
    const resolutions = conflicting.length > 0 ? await resolveDuplicates(tx, conflicting) : [];
    events = [];
    for (const [index, resolution] of resolutions.entries()) {
      if ("duplicateOf" in resolution) matched.set(conflicting[index]!.id, resolution.duplicateOf);
      else events.push(resolution.insertAgain);
    }
  }
  return matched;
}

/**
 * Stores events, which must be in order of arrival, in the caller's transaction. Duplicates are counted or kept. For a
 * split batch it stores the items, and the whole request beside them if any of them is new.
 */
export async function storeEvents(tx: Queryable, events: NewEvent[]): Promise<Stored[]> {
  const matched = await insertOrMatch(tx, events.flatMap(partsOf));
  const results: Stored[] = [];
  for (const event of events) {
    const parts = partsOf(event);
    const firstNew = parts.find(({ id }) => !matched.has(id));
    if (firstNew?.batchId) {
      await tx`
        insert into batches (id, team_id, item_count, size, body)
        values (${firstNew.batchId}, ${event.teamId}, ${parts.length}, ${event.body.length}, ${event.body})`;
    }
    results.push({ id: firstNew?.id ?? matched.get(parts[0]!.id)!, duplicate: !firstNew });
  }
  return results;
}
