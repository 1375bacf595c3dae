import { batchedStatement } from "@/lib/db/batched-statement";
import type { Engine } from "@/lib/delivery/engine";
import type { Sender } from "@/lib/delivery/sender";
import { parseRanges, type Ranges } from "@/lib/net/address";
import { createConnectionCache, type ConnectionCache } from "./connection-cache";
import { resolveDuplicates } from "./duplicates";
import { createInFlightLimiter, type InFlightLimiter } from "./in-flight";
import { insertEvents } from "./insert-events";
import type { NewEvent } from "./new-event";
import type { RejectionRow } from "./rejection-row";
import { storeHeldRequests, storeRejections } from "./store-rejections";

/** What the requests of one process share. Each write resolves only after its commit. */
export interface Ingest {
  connections: ConnectionCache;
  inFlight: InFlightLimiter;
  trustedProxies: Ranges;
  store(event: NewEvent): Promise<{ id: string; duplicate: boolean }>;
  /** False when the connection holds all that it can. */
  hold(request: RejectionRow): Promise<boolean>;
  reject(request: RejectionRow): Promise<void>;
}

/** What receiving is given. */
export interface Receiving extends Sender {
  ingest: Ingest;
  engine: Engine;
}

export function createIngest(core: Sender): Ingest {
  const { sql } = core;
  const bytesOf = ({ body }: { body: Buffer }) => body.length;
  // With a second lane, small events are committed while a large one is being written.
  const insert = batchedStatement((events: NewEvent[]) => insertEvents(sql, events), { concurrency: 2, bytesOf });
  const settle = batchedStatement((events: NewEvent[]) => resolveDuplicates(sql, events));
  return {
    connections: createConnectionCache(core),
    inFlight: createInFlightLimiter(),
    trustedProxies: parseRanges(core.settings.TRUSTED_PROXIES),
    async store(event) {
      while (!(await insert(event))) {
        const settled = await settle(event);
        if ("repeatOf" in settled) return { id: settled.repeatOf, duplicate: true };
        event = settled.again;
      }
      return { id: event.id, duplicate: false };
    },
    hold: batchedStatement((requests: RejectionRow[]) => storeHeldRequests(sql, requests), { bytesOf }),
    reject: batchedStatement((requests: RejectionRow[]) => storeRejections(sql, requests), { bytesOf }),
  };
}
