import { SECOND } from "@/lib/base/clock";
import { databaseTimeoutError } from "@/lib/base/errors";
import { withTimeout } from "@/lib/base/timeout";
import { statementSharedByTeams } from "@/lib/db/batched-statement";
import { parseRanges, type Ranges } from "@/lib/net/address";
import type { LoadedConnection } from "./connection";
import { createConnectionCache, type ConnectionCache, type ConnectionCacheDeps } from "./connection-cache";
import { createInFlightLimiter, type InFlightLimiter } from "./in-flight";
import { bytesToWrite } from "./insert-events";
import type { NewEvent } from "./new-event";
import { createRefusalCounter, type RefusalCounter, type RefusalCounterDeps } from "./refusals";
import type { RejectionRow } from "./rejection-row";
import { learnSecret, storeHandshakes, type HandshakeRow } from "./store-handshakes";
import type { Stored } from "./store-in-transaction";
import { claimProof, type ProofUse } from "./used-proofs";
import { writerOn, type WriteItem, type WriteName, type Writer } from "./writes";

/**
 * The state that all incoming requests of one process share. Concurrent writes are batched into one statement, and each
 * resolves only after its commit. To follow a request, start at `receive` in receive.ts.
 */
export interface Ingest {
  connections: ConnectionCache;
  inFlight: InFlightLimiter;
  trustedProxies: Ranges;
  /** Stores an event with its deliveries. For a duplicate, returns the id of the earlier event instead. */
  store(event: NewEvent): Promise<Stored>;
  /** Stores a request that waits for the connection's secret. Returns false if the connection cannot hold any more. */
  hold(request: RejectionRow): Promise<boolean>;
  /** Stores a request that failed verification. */
  reject(request: RejectionRow): Promise<void>;
  countRefusal: RefusalCounter;
  recordHandshake(handshake: HandshakeRow): Promise<void>;
  /** Saves the secret that a handshake brought. Returns false if the connection does not expect one. */
  learnSecret(connection: LoadedConnection, sealedSecret: string, at: Date): Promise<boolean>;
  /**
   * Ties a single-use proof to its body. It is "reused" if it has come with another body before. Only the spool returns
   * "unknown", while the database is away, and the event must then be stored with its `unclaimedProof`.
   */
  claimProof(use: ProofUse): Promise<"claimed" | "reused" | "unknown">;
}

/** Batched statements have a timeout of their own. This is for the few that are not batched. */
const inTime = <T>(statement: Promise<T>) =>
  withTimeout(5 * SECOND, statement, () => {
    throw databaseTimeoutError();
  });

export interface IngestDeps extends ConnectionCacheDeps, RefusalCounterDeps {
  /** Writes the batches of large requests, on another thread if the hub has one. */
  writeLarge: Writer;
}

export function createIngest(deps: IngestDeps): Ingest {
  const { sql } = deps;
  const writeSmall = writerOn(sql);
  const bytesOf = ({ body }: { body: Buffer }) => body.length;
  const shared = <Name extends WriteName>(
    name: Name,
    sizeOf: (item: WriteItem<Name>) => number,
    concurrency?: number,
  ) =>
    statementSharedByTeams(
      (items: WriteItem<Name>[], isLarge) => (isLarge ? deps.writeLarge : writeSmall)({ name, items }),
      sizeOf,
      concurrency,
    );
  const insert = shared("insert", bytesToWrite, 2);
  const resolve = shared("resolve", bytesOf);
  const storeSplit = shared("storeSplit", bytesToWrite);
  return {
    connections: createConnectionCache(deps),
    inFlight: createInFlightLimiter(),
    trustedProxies: parseRanges(deps.settings.TRUSTED_PROXIES),
    async store(event) {
      if (event.items) return storeSplit(event);
      while (!(await insert(event))) {
        const resolution = await resolve(event);
        if ("duplicateOf" in resolution) return { id: resolution.duplicateOf, duplicate: true };
        event = { ...event, dedup: resolution.dedup };
      }
      return { id: event.id, duplicate: false };
    },
    hold: shared("hold", bytesOf),
    reject: shared("reject", bytesOf),
    countRefusal: createRefusalCounter(deps),
    recordHandshake: statementSharedByTeams(
      (rows: HandshakeRow[]) => storeHandshakes(sql, rows),
      () => 0,
    ),
    learnSecret: (...input) => inTime(learnSecret(sql, ...input)),
    claimProof: async (use) => ((await inTime(claimProof(sql, use))) ? "claimed" : "reused"),
  };
}
