import { newId } from "@/lib/base/ids";
import type { Queryable } from "@/lib/db/client";
import { EVENT_OVERHEAD_BYTES } from "@/lib/events/quota";
import type { NewEvent } from "./new-event";

/** Transactions that share deduplication keys insert them in the same order, so that they cannot deadlock. */
function byDedupKey(a: NewEvent, b: NewEvent): number {
  const first = a.dedup?.key ?? "";
  const second = b.dedup?.key ?? "";
  return first < second ? -1 : first > second ? 1 : 0;
}

function toRow(event: NewEvent, start: number) {
  return {
    id: event.id,
    team_id: event.teamId,
    connection_id: event.connectionId,
    provider: event.provider,
    kind: event.kind,
    type: event.type,
    at: event.receivedAt.toISOString(),
    path: event.path,
    headers: event.headers,
    hidden: event.hiddenHeaders,
    caller: event.callerAddress ?? undefined,
    verification: event.verification ?? undefined,
    secret_id: event.secretId ?? undefined,
    recovered: event.recovered,
    skipped: event.skippedRoutes.length > 0 ? event.skippedRoutes : undefined,
    key: event.dedup?.key,
    fingerprint: event.dedup?.fingerprint ?? undefined,
    start,
    size: event.body.length,
  };
}

/**
 * Stores a batch of events in one statement, together with their deliveries, the rows of `delivery_queue` for those,
 * and a row of `derive_queue`. Returns for each event whether it was stored. An event is not stored if another one
 * already has its deduplication key: pass it to `resolveDuplicates`.
 */
export async function insertEvents(sql: Queryable, events: NewEvent[]): Promise<boolean[]> {
  const sorted = events.toSorted(byDedupKey);
  // All bodies are sent as one binary parameter. Each row says where its own starts, counting from 1 as SQL does.
  let start = 1;
  const rows = sorted.map((event) => {
    const row = toRow(event, start);
    start += event.body.length;
    return row;
  });
  const bodies = sorted.length === 1 ? sorted[0]!.body : Buffer.concat(sorted.map(({ body }) => body));
  const deliveries = events.flatMap(({ id, teamId, targets, body }) =>
    targets.map(({ destinationId, routeId }) => ({
      id: newId("dlv"),
      team_id: teamId,
      event_id: id,
      destination_id: destinationId,
      route_id: routeId,
      size: body.length,
    })),
  );

  // `is true` makes PostgreSQL test whether an event was stored with a hashed look-up. Without it, the planner would
  // turn the subquery into a join, which would be a nested loop.
  const stored = await sql`
    with stored as (
      insert into events (id, team_id, connection_id, provider, kind, type, received_at, path, headers, hidden_headers,
        caller_address, verification, secret_id, recovered, skipped_routes, repeat_key, repeat_fingerprint,
        size, stored_bytes, body)
      select id, team_id, connection_id, provider, kind, type, at, path, headers, hidden,
        caller, verification, secret_id, recovered, skipped, key, fingerprint,
        size, size + octet_length(headers::text) + ${EVENT_OVERHEAD_BYTES}, substring(${bodies}::bytea from start for size)
      from json_to_recordset(${JSON.stringify(rows)}::text::json) as (id text, team_id text, connection_id text,
        provider text, kind text, type text, at timestamptz, path text, headers json, hidden json, caller text,
        verification text, secret_id text, recovered boolean, skipped json, key uuid, fingerprint uuid,
        start int, size int)
      on conflict (repeat_key) where repeat_key is not null do nothing
      returning id, size
    ), new_deliveries as (
      select * from json_to_recordset(${JSON.stringify(deliveries)}::text::json)
        as (id text, team_id text, event_id text, destination_id text, route_id text, size int)
      where (event_id in (select id from stored)) is true
    ), inserted_deliveries as (
      insert into deliveries (id, team_id, event_id, destination_id, route_id)
      select id, team_id, event_id, destination_id, route_id from new_deliveries
    ), queued as (
      insert into delivery_queue (delivery_id, team_id, destination_id, size)
      select id, team_id, destination_id, size from new_deliveries
    )
    insert into derive_queue (event_ids, bytes)
    select array_agg(id), sum(size) from stored having count(*) > 0
    returning array_to_string(event_ids, ' ')`.values();
  const ids = new Set((stored[0]?.[0] as string | undefined)?.split(" "));
  return events.map(({ id }) => ids.has(id));
}
