import { newId } from "@/lib/base/ids";
import type { Queryable } from "@/lib/db/client";
import { EVENT_OVERHEAD_BYTES } from "@/lib/events/quota";
import type { NewEvent } from "./new-event";

/** Two commits that share repeat keys take them in the same order, and so cannot deadlock. */
function byRepeatKey(a: NewEvent, b: NewEvent): number {
  const [first, second] = [a.dedup?.key ?? "", b.dedup?.key ?? ""];
  return first < second ? -1 : first > second ? 1 : 0;
}

function rowOf(event: NewEvent, start: number) {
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
 * Stores events with their deliveries in one statement, and says of each whether it was stored.
 * One that was not has a repeat key that another event holds: see `settleRepeats`.
 */
export async function insertEvents(sql: Queryable, events: NewEvent[]): Promise<boolean[]> {
  const sorted = events.toSorted(byRepeatKey);
  let start = 1;
  const rows = sorted.map((event) => rowOf(event, (start += event.body.length) - event.body.length));
  const bodies = sorted.length === 1 ? sorted[0]!.body : Buffer.concat(sorted.map(({ body }) => body));
  const owed = events.flatMap(({ id, teamId, targets, body }) =>
    targets.map(({ destinationId, routeId }) => ({
      id: newId("dlv"),
      team_id: teamId,
      event_id: id,
      destination_id: destinationId,
      route_id: routeId,
      size: body.length,
    })),
  );

  // `is true` makes the test for a stored event a hashed look-up, where a join would be a nested loop.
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
    ), owed as (
      select * from json_to_recordset(${JSON.stringify(owed)}::text::json)
        as (id text, team_id text, event_id text, destination_id text, route_id text, size int)
      where (event_id in (select id from stored)) is true
    ), delivered as (
      insert into deliveries (id, team_id, event_id, destination_id, route_id)
      select id, team_id, event_id, destination_id, route_id from owed
    ), queued as (
      insert into delivery_queue (delivery_id, team_id, destination_id, size)
      select id, team_id, destination_id, size from owed
    )
    insert into derive_queue (event_ids, bytes)
    select array_agg(id), sum(size) from stored having count(*) > 0
    returning array_to_string(event_ids, ' ')`.values();
  const ids = new Set((stored[0]?.[0] as string | undefined)?.split(" "));
  return events.map(({ id }) => ids.has(id));
}
