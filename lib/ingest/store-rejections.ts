import type { Queryable, Sql } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import { MAX_STORED_BYTES, MAX_STORED_REQUESTS } from "./limits";
import { packBodies } from "./pack-bodies";
import type { RejectionRow } from "./rejection-row";

/** SQL for the bytes that a row of `rejections` counts towards its connection's limit. */
const rowBytes = (sql: Queryable) => sql`size + octet_length(sealed_original) + pg_column_size(headers)`;

/** Queues the counts of these rejections for the traffic roll-ups. */
export async function countRejections(
  sql: Queryable,
  rejections: Pick<RejectionRow, "teamId" | "connectionId" | "receivedAt">[],
) {
  if (rejections.length === 0) return;
  const counts = rejections.map(({ teamId, connectionId, receivedAt }): TrafficCount => ({
    teamId,
    subjectId: connectionId,
    at: receivedAt.getTime(),
    rejected: 1,
  }));
  await sql`insert into derive_queue (tallies) values (${JSON.stringify(counts)}::text::json)`;
}

/**
 * Returns those of one connection's new held requests that fit within its limits. The lock stops two processes from
 * both filling the same space.
 */
async function withinHoldLimits(tx: Queryable, connectionId: string, held: RejectionRow[]): Promise<RejectionRow[]> {
  await tx`select pg_advisory_xact_lock(hashtext('hookyard hold'), hashtext(${connectionId}))`;
  const [used] = await tx<[{ count: number; bytes: number }]>`
    select count(*)::int, coalesce(sum(${rowBytes(tx)}), 0)::float8 as bytes
    from rejections where connection_id = ${connectionId} and state <> 'refused'`;
  return held.filter((request) => {
    const bytes = request.size + request.sealedOriginal.length + JSON.stringify(request.headers).length;
    if (used.count >= MAX_STORED_REQUESTS || used.bytes + bytes > MAX_STORED_BYTES) return false;
    used.count++;
    used.bytes += bytes;
    return true;
  });
}

function insert(tx: Queryable, requests: RejectionRow[]) {
  const { rows, bodies } = packBodies(requests, (request) => ({ ...request, body: undefined }));
  return tx`
    insert into rejections (id, team_id, connection_id, state, reason, has_signature, received_at, method, path,
      headers, hidden_headers, sealed_original, caller_address, size, body)
    select id, "teamId", "connectionId", state, reason, "hasSignature", "receivedAt", method, path,
      headers, "hiddenHeaders", "sealedOriginal", "callerAddress", size, substring((select decode(${bodies}, 'base64')) from start for size)
    from json_to_recordset(${rows}::text::json) as (id text, "teamId" text, "connectionId" text, state text,
      reason text, "hasSignature" boolean, "receivedAt" timestamptz, method text, path text, headers json,
      "hiddenHeaders" json, "sealedOriginal" text, "callerAddress" text, start int, size int)`;
}

/**
 * Deletes rejections of a connection until the rest are within its limits, keeping those that are most likely genuine.
 * Those with no signature of the provider's shape go first. Then, if bytes are short, the largest go, and if the count
 * is, the oldest of the address that has the most. It never deletes a request that got a 200.
 *
 * It skips rows that are being recovered or evicted. `for no key update` does not conflict with the weaker lock of the
 * search index, so a row that is being indexed is waited for, which takes only until that step's commit.
 */
function evict(tx: Queryable, connectionId: string) {
  return tx`
    with refused as materialized (
      select id, caller_address, size, ${rowBytes(tx)} as bytes,
        coalesce(has_signature, reason <> 'signature_missing') as signed
      from rejections where connection_id = ${connectionId} and state = 'refused'
    ), by_size as materialized (
      select *, sum(bytes) over (order by signed desc, size, id desc) <= ${MAX_STORED_BYTES} as fits from refused
      where (select count(*) > ${MAX_STORED_REQUESTS} or sum(bytes) > ${MAX_STORED_BYTES} from refused)
    ), by_address as (
      select id, signed, row_number() over (partition by signed, caller_address order by id desc) as place
      from by_size where fits
    )
    delete from rejections where id = any(array(
      select id from rejections where id = any(array(
        select id from by_size where not fits
        union all
        (select id from by_address order by signed desc, place, id desc offset ${MAX_STORED_REQUESTS})))
      for no key update skip locked))`;
}

const connectionsOf = (requests: RejectionRow[]) =>
  [...new Set(requests.map(({ connectionId }) => connectionId))].sort();

/**
 * Stores requests that wait for a secret. Returns false for each one that does not fit, because held requests are never
 * evicted to make space.
 */
export function storeHeldRequests(sql: Sql, requests: RejectionRow[]): Promise<boolean[]> {
  return sql.begin(async (tx) => {
    const toStore: RejectionRow[] = [];
    for (const id of connectionsOf(requests)) {
      const own = requests.filter(({ connectionId }) => connectionId === id);
      toStore.push(...(await withinHoldLimits(tx, id, own)));
    }
    await insert(tx, toStore);
    return requests.map((request) => toStore.includes(request));
  });
}

/** Stores, in the caller's transaction, requests that got a 200 from the spool and then failed verification. */
export async function storeKeptRejections(tx: Queryable, requests: RejectionRow[]): Promise<void> {
  if (requests.length === 0) return;
  await insert(tx, requests);
  await countRejections(tx, requests);
}

/** Stores requests that failed verification, and evicts rejections of a connection that is over its limits. */
export function storeRejections(sql: Sql, requests: RejectionRow[]): Promise<void[]> {
  return sql.begin(async (tx) => {
    await insert(tx, requests);
    for (const id of connectionsOf(requests)) await evict(tx, id);
    await countRejections(tx, requests);
    return requests.map(() => undefined);
  });
}
