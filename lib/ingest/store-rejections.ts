import type { Queryable, Sql } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import { MAX_STORED_BYTES, MAX_STORED_REQUESTS } from "./limits";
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
  const rows = requests.map((request) => ({ ...request, body: request.body.toString("base64") }));
  return tx`
    insert into rejections (id, team_id, connection_id, state, reason, received_at, method, path, headers,
      hidden_headers, sealed_original, caller_address, size, body)
    select id, "teamId", "connectionId", state, reason, "receivedAt", method, path, headers,
      "hiddenHeaders", "sealedOriginal", "callerAddress", size, decode(body, 'base64')
    from json_to_recordset(${JSON.stringify(rows)}::text::json) as (id text, "teamId" text, "connectionId" text,
      state text, reason text, "receivedAt" timestamptz, method text, path text, headers json, "hiddenHeaders" json,
      "sealedOriginal" text, "callerAddress" text, size int, body text)`;
}

/**
 * Deletes a connection's oldest rejections until the rest are within its limits. It skips rows that are locked, such as
 * those being recovered, and never deletes a request that is or was held.
 */
function evictOldest(tx: Queryable, connectionId: string) {
  return tx`
    delete from rejections where id = any(array(
      select id from rejections where id = any(array(
        select id from (
          select id, row_number() over newest as number, sum(${rowBytes(tx)}) over newest as bytes
          from rejections where connection_id = ${connectionId} and state = 'refused'
          window newest as (order by id desc)
        ) ranked where number > ${MAX_STORED_REQUESTS} or bytes > ${MAX_STORED_BYTES}))
      for update skip locked))`;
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

/**
 * Stores requests that failed verification, and evicts the oldest rejections of a connection that is over its limits.
 */
export function storeRejections(sql: Sql, requests: RejectionRow[]): Promise<void[]> {
  return sql.begin(async (tx) => {
    await insert(tx, requests);
    for (const id of connectionsOf(requests)) await evictOldest(tx, id);
    await countRejections(tx, requests);
    return requests.map(() => undefined);
  });
}
