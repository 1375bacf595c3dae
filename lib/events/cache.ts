import { SECOND } from "@/lib/base/clock";
import { KIB, MIB } from "@/lib/base/limits";
import { batchedStatement } from "@/lib/db/batched-statement";
import type { Queryable, Sql } from "@/lib/db/client";
import type { StoredEvent } from "./stored-event";

/** A body up to this size is read with others. A larger one counts against a budget, and is read alone. */
export const SMALL_BODY_BYTES = 32 * KIB;

const GENERATION = { ms: SECOND, bytes: 8 * MIB };

/**
 * Most events are forwarded and derived within a second, by the process that stored them, so it keeps the small ones
 * that long and does not read them back. Ask only for events that the database has just named: one may be erased.
 */
export interface EventCache {
  add(event: StoredEvent): void;
  /** What is remembered holds its connection's settings, so a change to those must end it. */
  clear(): void;
  load(id: string, size: number): Promise<StoredEvent | undefined>;
  loadMany(tx: Queryable, ids: string[]): Promise<(StoredEvent | undefined)[]>;
}

async function select(sql: Queryable, ids: string[]): Promise<Map<string, StoredEvent>> {
  const rows = await sql<StoredEvent[]>`
    select e.id, e.team_id as "teamId", e.connection_id as "connectionId", e.provider, e.kind, e.type, e.headers, e.body,
      e.received_at as "receivedAt", e.verification is not null as verified,
      nullif(c.options, '{}') as options, to_json(nullif(c.hidden_headers, '{}')) as "hiddenHeaderNames"
    from events e left join connections c on c.id = e.connection_id
    where e.id = any(string_to_array(${ids.join(" ")}, ' '))`;
  return new Map(rows.map((row) => [row.id, row]));
}

export function createEventCache(sql: Sql): EventCache {
  let [young, old, bytes] = [new Map<string, StoredEvent>(), new Map<string, StoredEvent>(), 0];
  const age = () => void ([young, old, bytes] = [new Map(), young, 0]);
  const recall = (id: string) => young.get(id) ?? old.get(id);

  let timer: NodeJS.Timeout | undefined;
  function ageLater(): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      age();
      if (old.size > 0) ageLater();
    }, GENERATION.ms).unref();
  }

  async function loadMany(tx: Queryable, ids: string[]): Promise<(StoredEvent | undefined)[]> {
    const known = ids.map(recall);
    const missing = ids.filter((_, index) => !known[index]);
    const read = missing.length > 0 ? await select(tx, missing) : undefined;
    return ids.map((id, index) => known[index] ?? read?.get(id));
  }
  const shared = batchedStatement((ids: string[]) => loadMany(sql, ids), { concurrency: 2, maxItems: 256 });

  return {
    add(event) {
      if (event.body.length > SMALL_BODY_BYTES) return;
      young.set(event.id, event);
      if ((bytes += event.body.length + KIB) > GENERATION.bytes) age();
      ageLater();
    },
    clear: () => [young, old].forEach((generation) => generation.clear()),
    load: async (id, size) => recall(id) ?? (size > SMALL_BODY_BYTES ? (await select(sql, [id])).get(id) : shared(id)),
    loadMany,
  };
}
