import { SECOND } from "@/lib/base/clock";
import { databaseTimeoutError } from "@/lib/base/errors";
import { withTimeout } from "@/lib/base/timeout";
import { statementSharedByTeams } from "@/lib/db/batched-statement";
import { parseRanges, type Ranges } from "@/lib/net/address";
import type { LoadedConnection } from "./connection";
import { createConnectionCache, type ConnectionCache, type ConnectionCacheDeps } from "./connection-cache";
import { resolveDuplicates } from "./duplicates";
import { createInFlightLimiter, type InFlightLimiter } from "./in-flight";
import { bytesToWrite, insertEvents } from "./insert-events";
import type { NewEvent } from "./new-event";
import { createRefusalCounter, type RefusalCounter, type RefusalCounterDeps } from "./refusals";
import type { RejectionRow } from "./rejection-row";
import { learnSecret, storeHandshakes, type HandshakeRow } from "./store-handshakes";
import { storeEvents, type Stored } from "./store-in-transaction";
import { storeHeldRequests, storeRejections } from "./store-rejections";
import { claimProof, type ProofUse } from "./used-proofs";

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

export function createIngest(deps: ConnectionCacheDeps & RefusalCounterDeps): Ingest {
  const { sql } = deps;
  const bytesOf = ({ body }: { body: Buffer }) => body.length;
  const insert = statementSharedByTeams((events: NewEvent[]) => insertEvents(sql, events), bytesToWrite, 2);
  const resolve = statementSharedByTeams((events: NewEvent[]) => resolveDuplicates(sql, events), bytesOf);
  const storeSplit = statementSharedByTeams(
    (events: NewEvent[]) => sql.begin((tx) => storeEvents(tx, events)),
    bytesToWrite,
  );
  return {
    connections: createConnectionCache(deps),
    inFlight: createInFlightLimiter(),
    trustedProxies: parseRanges(deps.settings.TRUSTED_PROXIES),
    async store(event) {
      if (event.items) return storeSplit(event);
      while (!(await insert(event))) {
        const resolution = await resolve(event);
        if ("duplicateOf" in resolution) return { id: resolution.duplicateOf, duplicate: true };
        event = resolution.insertAgain;
      }
      return { id: event.id, duplicate: false };
    },
    hold: statementSharedByTeams((requests: RejectionRow[]) => storeHeldRequests(sql, requests), bytesOf),
    reject: statementSharedByTeams((requests: RejectionRow[]) => storeRejections(sql, requests), bytesOf),
    countRefusal: createRefusalCounter(deps),
    recordHandshake: statementSharedByTeams(
      (rows: HandshakeRow[]) => storeHandshakes(sql, rows),
      () => 0,
    ),
    learnSecret: (...input) => inTime(learnSecret(sql, ...input)),
    claimProof: async (use) => ((await inTime(claimProof(sql, use))) ? "claimed" : "reused"),
  };
}
