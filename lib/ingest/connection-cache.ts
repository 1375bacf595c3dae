import { SECOND } from "@/lib/base/clock";
import { batchedStatement } from "@/lib/db/batched-statement";
import type { Core } from "@/lib/db/core";
import type { Sender } from "@/lib/delivery/sender";
import { currentStamps, loadConnections, type LoadedConnection } from "./connection";

export interface ConnectionCache {
  byToken(token: string): Promise<LoadedConnection | undefined>;
  /** The team's connections are read again when next used. */
  invalidate(teamId: string): void;
}

interface Entry {
  connection: LoadedConnection;
  checkedAt: number;
  usedAt: number;
}

/** Past the first age an entry is checked in the background, and past the second it is not used unchecked. */
const CHECK_AFTER_MS = 500;
const TRUST_FOR_MS = 900;
const KEEP_UNUSED_MS = 10 * SECOND;

const TOKEN = /^[\w-]{1,100}$/;

/** Keeps the database off the way of most requests, while another process's change takes effect within a second. */
export function createConnectionCache(core: Core & Pick<Sender, "eventCache">): ConnectionCache {
  const entries = new Map<string, Entry>();
  let [forgettings, checking] = [0, false];

  const load = batchedStatement(async (tokens: string[]) => {
    const [before, startedAt] = [forgettings, performance.now()];
    const loaded = await loadConnections(core, "token", [...new Set(tokens)]);
    const found = new Map(loaded.map((connection) => [connection.token, connection]));
    for (const token of tokens) {
      const connection = found.get(token);
      // What was read while something was being changed serves the requests that asked, and no later one.
      if (connection && before === forgettings)
        entries.set(token, { connection, checkedAt: startedAt, usedAt: startedAt });
      else entries.delete(token);
    }
    return tokens.map((token) => found.get(token));
  });

  async function checkAll(): Promise<void> {
    const startedAt = performance.now();
    for (const [token, { usedAt }] of entries) if (startedAt - usedAt > KEEP_UNUSED_MS) entries.delete(token);
    const checked = [...entries.values()];
    const stamps = await currentStamps(
      core,
      checked.map(({ connection }) => connection.id),
    );
    for (const entry of checked) {
      if (stamps.get(entry.connection.id) === entry.connection.stamp) entry.checkedAt = startedAt;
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
        // When this fails the entries grow too old to use, and the requests that then load them report why.
        void checkAll()
          .catch(() => {})
          .finally(() => (checking = false));
      }
      return now - entry.checkedAt > TRUST_FOR_MS ? load(token) : entry.connection;
    },
    invalidate(teamId) {
      forgettings++;
      core.eventCache.clear();
      for (const [token, { connection }] of entries) if (connection.teamId === teamId) entries.delete(token);
    },
  };
}
