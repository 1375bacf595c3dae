import { SECOND } from "@/lib/base/clock";
import { KIB, MIB } from "@/lib/base/limits";
import { batchedStatement } from "@/lib/db/batched-statement";
import type { Queryable, Sql } from "@/lib/db/client";
import { runOnRaw } from "@/lib/db/run";
import { loadStoredEvents, type StoredEvent } from "./stored-event";

/**
 * Events with a body up to this size are cached, and are loaded in batches. A larger one is loaded alone, and counts
 * against the engine's memory budget.
 */
export const SMALL_BODY_BYTES = 32 * KIB;

/** The cache has two generations. After this time or size, the older is dropped and a new one is started. */
const GENERATION = { ms: SECOND, bytes: 8 * MIB };

/**
 * A short-lived cache of small events. Most events are delivered and derived within a second by the process that stored
 * them, which then need not read them back. The cache does not know when an event is erased, so ask it only for ids
 * that a query has just returned.
 */
export interface EventCache {
  add(event: StoredEvent): void;
  /**
   * Empties the cache. Call it when a connection changes, because cached events include their connection's settings.
   */
  clear(): void;
  load(id: string, size: number): Promise<StoredEvent | undefined>;
  loadMany(tx: Queryable, ids: string[]): Promise<(StoredEvent | undefined)[]>;
}

export function createEventCache(sql: Sql): EventCache {
  let current = new Map<string, StoredEvent>();
  let previous = new Map<string, StoredEvent>();
  let currentBytes = 0;
  let timer: NodeJS.Timeout | undefined;

  const getCached = (id: string) => current.get(id) ?? previous.get(id);

  function rotate(): void {
    previous = current;
    current = new Map();
    currentBytes = 0;
  }

  function scheduleRotation(): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      rotate();
      if (previous.size > 0) scheduleRotation();
    }, GENERATION.ms).unref();
  }

  async function loadMany(tx: Queryable, ids: string[]): Promise<(StoredEvent | undefined)[]> {
    const cached = ids.map(getCached);
    const missing = ids.filter((_, index) => !cached[index]);
    const loaded = missing.length > 0 ? await loadStoredEvents(runOnRaw(tx), missing) : undefined;
    return ids.map((id, index) => cached[index] ?? loaded?.get(id));
  }
  const loadInBatch = batchedStatement((ids: string[]) => loadMany(sql, ids), { concurrency: 2, maxItems: 256 });

  return {
    add(event) {
      if (event.body.length > SMALL_BODY_BYTES) return;
      current.set(event.id, event);
      currentBytes += event.body.length + KIB;
      if (currentBytes > GENERATION.bytes) rotate();
      scheduleRotation();
    },
    clear() {
      current.clear();
      previous.clear();
    },
    async load(id, size) {
      const cached = getCached(id);
      if (cached) return cached;
      if (size <= SMALL_BODY_BYTES) return loadInBatch(id);
      const [event] = await loadMany(sql, [id]);
      return event;
    },
    loadMany,
  };
}
