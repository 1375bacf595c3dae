import { SECOND } from "@/lib/base/clock";
import { AppError, messageOf } from "@/lib/base/errors";
import { MIB } from "@/lib/base/limits";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Ingest } from "@/lib/ingest";
import type { LoadedConnection } from "@/lib/ingest/connection";
import type { NewEvent } from "@/lib/ingest/new-event";
import type { Stored } from "@/lib/ingest/store-in-transaction";
import type { Backlog } from "./backlog";
import { isOutage, type DatabaseWatch } from "./database-watch";
import { encodeRecord } from "./records";
import { sealData } from "./sealing";
import type { Snapshot } from "./snapshot";

export interface SpoolingIngestDeps {
  keyring: Keyring;
  backlog: Backlog;
  database: DatabaseWatch;
  snapshot: Snapshot;
  /** Has the snapshot compare a team's connections with the database soon. */
  refreshTeam(teamId: string): void;
  onSpooled(): void;
  /** Resolves when nothing of the event's connection waits in the spool any more, or after `timeoutMs`. */
  untilDrained(event: NewEvent, timeoutMs: number): Promise<void>;
}

/**
 * When no more than this much of a connection's backlog is left, its new requests wait for the rest and do not join
 * it. Otherwise steady traffic would keep the connection in the spool for ever.
 */
const NEARLY_DRAINED_BYTES = MIB;
const WAIT_FOR_DRAIN_MS = SECOND;

const HOOK_SPOOLED_REASON = "This route is synchronous, and could not be called while the request was in the spool.";

function withoutSynchronousRoute({ synchronousRoute, ...event }: NewEvent): NewEvent {
  if (!synchronousRoute) return event;
  const { id: routeId, destinationId } = synchronousRoute;
  return { ...event, skippedRoutes: [...event.skippedRoutes, { routeId, destinationId, reason: HOOK_SPOOLED_REASON }] };
}

async function appendToSpool(deps: SpoolingIngestDeps, event: NewEvent): Promise<Stored> {
  const { id, teamId, connectionId } = event;
  const record = encodeRecord(connectionId, sealData(deps.keyring, withoutSynchronousRoute(event)));
  if (!deps.backlog.hasRoom(teamId, connectionId, record.length)) {
    throw new AppError("unavailable", `Connection ${connectionId} has used up its share of the spool (SPOOL_MB).`);
  }
  await deps.backlog.append(teamId, connectionId, record).catch((error) => {
    throw new AppError("unavailable", `The spool in SPOOL_DIR could not be written: ${messageOf(error)}`);
  });
  deps.onSpooled();
  return { id, duplicate: false, spooled: true };
}

/** Returns an `Ingest` that turns to the spool while the database is away. */
export function spoolingIngest(deps: SpoolingIngestDeps, ingest: Ingest): Ingest {
  const { backlog, database, snapshot } = deps;

  async function byToken(token: string): Promise<LoadedConnection | undefined> {
    let connection: LoadedConnection | undefined;
    try {
      connection = await database.run(() => ingest.connections.byToken(token));
    } catch (error) {
      // An unknown token gets 503 and not 404, because its connection may have been made a moment ago.
      connection = isOutage(error) ? snapshot.byToken(token) : undefined;
      if (!connection) throw error;
      return connection;
    }
    if (connection?.version !== snapshot.versionOf(token)) {
      deps.refreshTeam(connection?.teamId ?? snapshot.teamOf(token)!);
    }
    return connection;
  }

  async function store(event: NewEvent): Promise<Stored> {
    const storeInDatabase = () => database.run(() => ingest.store(event));
    // Whoever sends a test event wants to see it at once, or else an error.
    if (event.kind === "test") return storeInDatabase();
    // Only draining claims the proof, so this event goes to the spool even if the database has just come back.
    if (event.unclaimedProof) return appendToSpool(deps, event);

    // An event must not pass the earlier ones of its connection, since deduplication and ordered destinations depend on
    // their order. A synchronous hook may, because it is never deduplicated and its vendor cannot wait.
    const waitingBytes = () => (event.synchronousRoute ? 0 : backlog.waitingBytes(event.teamId, event.connectionId));
    const ahead = waitingBytes();
    if (ahead > 0 && ahead <= NEARLY_DRAINED_BYTES && !database.away) await deps.untilDrained(event, WAIT_FOR_DRAIN_MS);
    if (database.away) return appendToSpool(deps, event);
    // If the spool cannot take it, storing it out of order is better than refusing it.
    if (ahead > 0 && waitingBytes() > 0) return appendToSpool(deps, event).catch(storeInDatabase);

    try {
      return await storeInDatabase();
    } catch (error) {
      if (!isOutage(error)) throw error;
      // The commit may yet take effect. The event keeps its id, so it is stored once either way.
      return appendToSpool(deps, event);
    }
  }

  return {
    ...ingest,
    connections: {
      ...ingest.connections,
      byToken,
      invalidate(teamId) {
        ingest.connections.invalidate(teamId);
        deps.refreshTeam(teamId);
      },
    },
    store,
    claimProof: (use) =>
      database
        .run(() => ingest.claimProof(use))
        .catch((error) => {
          if (!isOutage(error)) throw error;
          return "unknown";
        }),
    // Nothing else is spooled. These fail at once while the database is away, so that no request waits for it.
    hold: (request) => database.run(() => ingest.hold(request)),
    reject: (request) => database.run(() => ingest.reject(request)),
    learnSecret: (...input) => database.run(() => ingest.learnSecret(...input)),
    recordHandshake: (handshake) => database.run(() => ingest.recordHandshake(handshake)),
  };
}
