import { SECOND } from "@/lib/base/clock";
import { batchedStatement } from "@/lib/db/batched-statement";
import type { EventCache } from "@/lib/events/cache";
import { currentVersions, loadConnections, type LoadConnectionDeps, type LoadedConnection } from "./connection";

export interface ConnectionCacheDeps extends LoadConnectionDeps {
  eventCache: EventCache;
}

export interface ConnectionCache {
  byToken(token: string): Promise<LoadedConnection | undefined>;
  /**
   * Drops the team's connections from the cache, so that the next request loads them again. Also clears the event
   * cache.
   */
  invalidate(teamId: string): void;
}

interface Entry {
  connection: LoadedConnection;
  checkedAt: number;
  usedAt: number;
}

/** An entry that was last checked longer ago than this is revalidated in the background. */
const CHECK_AFTER_MS = 500;
/** An entry that was last checked longer ago than this is not used: the request loads the connection again. */
const TRUST_FOR_MS = 900;
const KEEP_UNUSED_MS = 10 * SECOND;

const TOKEN = /^[\w-]{1,100}$/;

/**
 * Caches connections by their URL token, so that most requests need no query to find theirs. A change that another
 * process makes still takes effect within a second.
 */
export function createConnectionCache(deps: ConnectionCacheDeps): ConnectionCache {
  const entries = new Map<string, Entry>();
  let invalidations = 0;
  let checking = false;

  const load = batchedStatement(async (tokens: string[]) => {
    const invalidationsBefore = invalidations;
    const startedAt = performance.now();
    const loaded = await loadConnections(deps, "token", [...new Set(tokens)]);
    const found = new Map(loaded.map((connection) => [connection.token, connection]));
    for (const token of tokens) {
      const connection = found.get(token);
      // If the cache was invalidated during the query, the result may be stale. It is returned to the requests that
      // asked for it, but is not cached.
      if (connection && invalidationsBefore === invalidations)
        entries.set(token, { connection, checkedAt: startedAt, usedAt: startedAt });
      else entries.delete(token);
    }
    return tokens.map((token) => found.get(token));
  });

  async function revalidateAll(): Promise<void> {
    const startedAt = performance.now();
    for (const [token, { usedAt }] of entries) if (startedAt - usedAt > KEEP_UNUSED_MS) entries.delete(token);
    const checked = [...entries.values()];
    const versions = await currentVersions(
      deps,
      checked.map(({ connection }) => connection.id),
    );
    for (const entry of checked) {
      if (versions.get(entry.connection.id) === entry.connection.version) entry.checkedAt = startedAt;
      else entries.delete(entry.connection.token);
    }
  }

  return {
    async byToken(token) {
      const entry = entries.get(token);
      const now = performance.now();
      if (!entry) return TOKEN.test(token) ? load(token) : undefined;
      entry.usedAt = now;
      if (now - entry.checkedAt > CHECK_AFTER_MS && !checking) {
        checking = true;
        // The error can be ignored: the entries then expire, and the requests that load them again report it.
        void revalidateAll()
          .catch(() => {})
          .finally(() => (checking = false));
      }
      return now - entry.checkedAt > TRUST_FOR_MS ? load(token) : entry.connection;
    },
    invalidate(teamId) {
      invalidations++;
      deps.eventCache.clear();
      for (const [token, { connection }] of entries) if (connection.teamId === teamId) entries.delete(token);
    },
  };
}
