import { DAY, type Clock } from "@/lib/base/clock";
import { MIB } from "@/lib/base/limits";
import { stepEach } from "@/lib/base/loop";
import type { Queryable } from "@/lib/db/client";
import { PROVIDERS } from "@/lib/providers";
import { isReady } from "@/lib/providers/readiness";
import type { VendorKey } from "@/lib/providers/types";
import { loadConnection, type LoadConnectionDeps, type LoadedConnection } from "./connection";
import { bytesToWrite } from "./insert-events";
import { destinationsOf, newEvent, type NewEvent } from "./new-event";
import { redactAgain, restoreRequest, type RejectionRow } from "./rejection-row";
import type { ReceivedRequest } from "./request";
import { storeEvents } from "./store-in-transaction";
import { countRejections } from "./store-rejections";
import { claimProof, proofUse } from "./used-proofs";
import type { VendorKeys } from "./vendor-keys";
import { PROOF_REUSED, verifyRequest, type Accepted, type Verification } from "./verify";

const BATCH_REQUESTS = 200;
const BATCH_BYTES = 8 * MIB;

/** A request whose vendor's key still cannot be fetched after this long becomes a rejection, which frees its place. */
const WAIT_FOR_KEY_MS = 3 * DAY;

const WITHOUT_SECRET = PROVIDERS.filter(({ scheme }) => scheme.needsNoSecret).map(({ id }) => id);
const FETCHING_KEYS = PROVIDERS.filter(({ scheme }) => scheme.publicKey?.fetched).map(({ id }) => id);

export interface RecoverDeps extends LoadConnectionDeps {
  clock: Clock;
  vendorKeys: VendorKeys;
  engine: { wake(destinationIds: string[]): void };
}

/**
 * Decides whether a held or rejected request that `verifyRequest` now accepts may become an event. Turning verification
 * off must not let old requests in. So if the request is accepted only because the connection is unsigned, it must now
 * pass the check that stopped it: the IP allowlist or the credentials.
 */
export function isRecoverable(
  connection: LoadedConnection,
  row: Pick<RejectionRow, "state" | "reason">,
  accepted: Accepted,
): boolean {
  if (accepted.verification !== null) return true;
  if (row.reason === "address_not_allowed") return connection.allowed !== null;
  return connection.credentials !== null && (row.state === "held" || row.reason === "credentials_invalid");
}

const selectRows = (sql: Queryable, ids: string[]) => sql<RejectionRow[]>`
  select id, team_id as "teamId", connection_id as "connectionId", state, reason, received_at as "receivedAt",
    method, path, headers, hidden_headers as "hiddenHeaders", sealed_original as "sealedOriginal",
    caller_address as "callerAddress", body
  from rejections where id = any(${ids}::text[]) order by id for update`;

type KeysByRow = Map<string, VendorKey[] | undefined>;

/** Fetches the vendor's keys for these rows before their transaction begins, so that it never waits for the network. */
async function fetchKeys(deps: RecoverDeps, connection: LoadedConnection, ids: string[]): Promise<KeysByRow> {
  if (!FETCHING_KEYS.includes(connection.provider)) return new Map();
  const fetching = (await selectRows(deps.sql, ids)).map(async (row) => {
    const result = verifyRequest(connection, restoreRequest(deps, row));
    const location = result.outcome === "held" ? result.keyToFetch : undefined;
    return [row.id, location && (await deps.vendorKeys.get(row.teamId, location, row.receivedAt))] as const;
  });
  return new Map(await Promise.all(fetching));
}

async function verifyAgain(
  deps: RecoverDeps,
  tx: Queryable,
  connection: LoadedConnection,
  request: ReceivedRequest,
): Promise<Verification> {
  const result = verifyRequest(connection, request);
  const waitedMs = deps.clock().getTime() - request.receivedAt.getTime();
  if (result.outcome === "held" && result.keyToFetch && waitedMs > WAIT_FOR_KEY_MS) {
    return { outcome: "rejected", reason: "signature_invalid" };
  }
  if (result.outcome !== "accepted" || result.singleUse === undefined) return result;
  const isItsBody = await claimProof(tx, proofUse(connection, request, result.singleUse));
  return isItsBody ? result : PROOF_REUSED;
}

/** People often save a connection's credentials after its first requests, which were then stored with them in clear. */
async function hideCredentials(deps: RecoverDeps, tx: Queryable, connection: LoadedConnection, row: RejectionRow) {
  const columns = redactAgain(deps.keyring, connection, row);
  if (!columns) return;
  await tx`
    update rejections set path = ${columns.path}, headers = ${JSON.stringify(columns.headers)}::text::json,
      hidden_headers = ${JSON.stringify(columns.hiddenHeaders)}::text::json, sealed_original = ${columns.sealedOriginal}
    where id = ${row.id}`;
}

/**
 * Verifies these rows of `rejections` again, in the caller's transaction. Those that pass become events, which are
 * returned. A held request that fails becomes a rejection. Split batches and routes can multiply the work, so it may
 * stop early: `lastId` is the last row that it dealt with.
 */
async function recoverBatch(
  deps: RecoverDeps,
  tx: Queryable,
  connection: LoadedConnection,
  ids: string[],
  keys: KeysByRow,
): Promise<{ events: NewEvent[]; lastId: string }> {
  const rows = await selectRows(tx, ids);
  const events: NewEvent[] = [];
  const recoveredIds: string[] = [];
  const failed: RejectionRow[] = [];
  let lastId = ids.at(-1)!;
  let bytes = 0;
  for (const row of rows) {
    const request = { ...restoreRequest(deps, row), vendorKeys: keys.get(row.id) };
    // A used proof is forgotten after a time, and its rejection may outlast that. So this reason is recorded, and final.
    const wasReused = row.reason === "token_reused";
    const result = wasReused ? PROOF_REUSED : await verifyAgain(deps, tx, connection, request);
    if (result === PROOF_REUSED && !wasReused && row.state !== "held") {
      await tx`update rejections set reason = 'token_reused' where id = ${row.id}`;
    }
    if (result.outcome === "rejected" && row.state === "held") failed.push({ ...row, reason: result.reason });
    if (result.outcome !== "accepted" || !isRecoverable(connection, row, result)) {
      await hideCredentials(deps, tx, connection, row);
      continue;
    }
    recoveredIds.push(row.id);
    const handshake = connection.configuredProvider.handshake(request);
    if (handshake ? !handshake.mayBeEvent : connection.configuredProvider.isProbe(request)) continue;
    const event = newEvent(connection, request, result, { recovered: true, isHandshake: handshake !== undefined });
    events.push(event);
    bytes += bytesToWrite(event);
    if (bytes > BATCH_BYTES) {
      lastId = row.id;
      break;
    }
  }
  await storeEvents(tx, events);
  await tx`delete from rejections where id = any(${recoveredIds}::text[])`;
  // `kept` is the state of a held request that then failed. Unlike a `refused` one, it is never evicted by newer ones.
  for (const { id, reason } of failed)
    await tx`update rejections set state = 'kept', reason = ${reason} where id = ${id}`;
  await countRejections(tx, failed);
  return { events, lastId };
}

/**
 * Recovery: verifies a connection's held requests again, or with "all" its rejections too, each as of the time when it
 * arrived. Returns how many passed and were stored as events or counted as duplicates.
 */
export async function recover(deps: RecoverDeps, connectionId: string, which: "held" | "all"): Promise<number> {
  let cursor = "";
  let recovered = 0;
  for (;;) {
    const next = await deps.sql<{ id: string }[]>`
      select id from (
        select id, sum(size) over (order by id) - size as bytes_before from rejections
        where connection_id = ${connectionId} and id > ${cursor} and (${which === "all"} or state = 'held')
        order by id limit ${BATCH_REQUESTS}
      ) batch where bytes_before < ${BATCH_BYTES} order by id`;
    const connection = next.length > 0 ? await loadConnection(deps, connectionId) : undefined;
    if (!connection) return recovered;
    const ids = next.map(({ id }) => id);
    const keys = await fetchKeys(deps, connection, ids);
    const { events, lastId } = await deps.sql.begin((tx) => recoverBatch(deps, tx, connection, ids, keys));
    deps.engine.wake(events.flatMap(destinationsOf));
    recovered += events.length;
    cursor = lastId;
  }
}

/**
 * A maintenance job that recovers held requests which were missed: those that arrived just as their connection got its
 * secret, those whose recovery was interrupted, and those that wait for a vendor's public key.
 */
export async function recoverHeldRequests(deps: RecoverDeps): Promise<void> {
  const waiting = await deps.sql<{ id: string }[]>`
    select c.id from connections c
    where c.id = any(array(select distinct connection_id from rejections where state = 'held')) and c.deleted_at is null
      and (c.sealed_credentials is not null or c.provider = any(${WITHOUT_SECRET}::text[])
        or exists (select from connection_secrets where connection_id = c.id and expires_at is null))`;
  await stepEach(waiting, async ({ id }) => {
    const connection = await loadConnection(deps, id);
    if (!connection) return;
    const hasSecret = connection.keys.some(({ expiresAt }) => expiresAt === null);
    if (!isReady({ ...connection, hasSecret, hasCredentials: connection.credentials !== null })) return;
    if (FETCHING_KEYS.includes(connection.provider) && !deps.vendorKeys.isDueForRetry(id)) return;
    await recover(deps, id, "held");
  });
}
