import { createHash } from "node:crypto";
import { newId } from "@/lib/base/ids";
import type { Queryable } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import type { NewEvent } from "./new-event";
import { packBodies } from "./pack-bodies";

/** How many arrival times of its duplicates an event stores. The latest ones are kept. */
const MAX_DUPLICATE_TIMES = 20;

/** What a kept duplicate counts towards the quota for its row and indexes, in addition to its body and headers. */
const DUPLICATE_OVERHEAD_BYTES = 500;

export interface Duplicate {
  request: NewEvent;
  eventId: string;
  /** True if its method, path, type or body is not the event's. Such a duplicate is kept, and a copy is only counted. */
  differs: boolean;
}

function toRow({ request, eventId }: Duplicate) {
  const { method, path, type, body } = request;
  const digest = createHash("sha256")
    .update(JSON.stringify([method, path, type]))
    .update(body)
    .digest("hex");
  return {
    id: newId("dup", request.receivedAt),
    team_id: request.teamId,
    event_id: eventId,
    digest: digest.slice(0, 32),
    type,
    at: request.receivedAt,
    method,
    path,
    headers: request.headers,
    hidden: request.hiddenHeaders,
    caller: request.callerAddress,
    verification: request.verification,
    secret_id: request.secretId,
  };
}

/**
 * In one statement, counts the duplicates on their events, keeps those that differ, and removes the deduplication key
 * from the `superseded` events. Returns the ids of the events that it updated, which leaves out any that were erased in
 * the meantime.
 */
export async function recordDuplicates(
  sql: Queryable,
  duplicates: Duplicate[],
  superseded: Set<string>,
): Promise<Set<string>> {
  const timesByEvent = new Map([...superseded].map((id) => [id, [] as Date[]]));
  for (const { eventId, request } of duplicates) {
    if (!timesByEvent.has(eventId)) timesByEvent.set(eventId, []);
    timesByEvent.get(eventId)!.push(request.receivedAt);
  }
  if (timesByEvent.size === 0) return new Set();
  // Every transaction locks the events in the order of their ids, so that two cannot deadlock.
  const changes = [...timesByEvent.keys()]
    .sort()
    .map((id) => ({ id, times: timesByEvent.get(id), superseded: superseded.has(id) }));
  const counts = duplicates.map(({ request }): TrafficCount => ({
    teamId: request.teamId,
    subjectId: request.connectionId,
    at: request.receivedAt.getTime(),
    duplicates: 1,
  }));
  const toKeep = duplicates.filter(({ differs }) => differs).map((each) => ({ ...each, body: each.request.body }));
  const kept = packBodies(toKeep, toRow);
  const rows = await sql<{ id: string }[]>`
    with counted as (
      insert into derive_queue (tallies) select ${JSON.stringify(counts)}::text::json where ${counts.length > 0}
    ), updated as (
      update events e set
        duplicate_count = duplicate_count + cardinality(c.times),
        repeated_at = (repeated_at || c.times)[
          coalesce(cardinality(repeated_at), 0) + cardinality(c.times) - ${MAX_DUPLICATE_TIMES - 1}:],
        repeat_key = case when not c.superseded then repeat_key end
      from json_to_recordset(${JSON.stringify(changes)}::text::json) as c(id text, times timestamptz[], superseded boolean)
      where e.id = c.id
      returning e.id
    ), kept as (
      insert into duplicates (id, team_id, event_id, digest, type, received_at, method, path, headers, hidden_headers,
        caller_address, verification, secret_id, size, stored_bytes, body)
      select id, team_id, event_id, digest, type, at, method, path, headers, hidden, caller, verification, secret_id,
        size, size + octet_length(headers::text) + ${DUPLICATE_OVERHEAD_BYTES},
        substring((select decode(${kept.bodies}, 'base64')) from start for size)
      from json_to_recordset(${kept.rows}::text::json) as (id text, team_id text, event_id text, digest uuid, type text,
        at timestamptz, method text, path text, headers json, hidden json, caller text, verification text,
        secret_id text, start int, size int)
      where (event_id in (select id from updated)) is true
      on conflict (event_id, digest) do nothing
    )
    select id from updated`;
  return new Set(rows.map(({ id }) => id));
}
