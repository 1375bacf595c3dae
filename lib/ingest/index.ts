import { batchedStatement } from "@/lib/db/batched-statement";
import { parseRanges, type Ranges } from "@/lib/net/address";
import { createConnectionCache, type ConnectionCache, type ConnectionCacheDeps } from "./connection-cache";
import { resolveDuplicates } from "./duplicates";
import { createInFlightLimiter, type InFlightLimiter } from "./in-flight";
import { insertEvents } from "./insert-events";
import type { NewEvent } from "./new-event";
import type { RejectionRow } from "./rejection-row";
import { storeHeldRequests, storeRejections } from "./store-rejections";

/**
 * The state that all incoming requests of one process share. Concurrent writes are batched into one statement, and each
 * resolves only after its commit. To follow a request, start at `receive` in receive.ts.
 */
export interface Ingest {
  connections: ConnectionCache;
  inFlight: InFlightLimiter;
  trustedProxies: Ranges;
  /** Stores an event with its deliveries. For a duplicate, returns the id of the earlier event instead. */
  store(event: NewEvent): Promise<{ id: string; duplicate: boolean }>;
  /** Stores a request that waits for the connection's secret. Returns false if the connection cannot hold any more. */
  hold(request: RejectionRow): Promise<boolean>;
  /** Stores a request that failed verification. */
  reject(request: RejectionRow): Promise<void>;
}

export function createIngest(deps: ConnectionCacheDeps): Ingest {
  const { sql } = deps;
  const bytesOf = ({ body }: { body: Buffer }) => body.length;
  // Two batches may run at once, so that small events are committed while a large one is being written.
  const insert = batchedStatement((events: NewEvent[]) => insertEvents(sql, events), { concurrency: 2, bytesOf });
  const resolve = batchedStatement((events: NewEvent[]) => resolveDuplicates(sql, events));
  return {
    connections: createConnectionCache(deps),
    inFlight: createInFlightLimiter(),
    trustedProxies: parseRanges(deps.settings.TRUSTED_PROXIES),
    async store(event) {
      while (!(await insert(event))) {
        const resolution = await resolve(event);
        if ("duplicateOf" in resolution) return { id: resolution.duplicateOf, duplicate: true };
        event = resolution.insertAgain;
      }
      return { id: event.id, duplicate: false };
    },
    hold: batchedStatement((requests: RejectionRow[]) => storeHeldRequests(sql, requests), { bytesOf }),
    reject: batchedStatement((requests: RejectionRow[]) => storeRejections(sql, requests), { bytesOf }),
  };
}
