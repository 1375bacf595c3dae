import { newId } from "@/lib/base/ids";
import type { Queryable } from "@/lib/db/client";
import { EVENT_OVERHEAD_BYTES } from "@/lib/events/quota";
import { ROUTE_BYTES } from "./limits";
import type { NewEvent } from "./new-event";
import { packBodies } from "./pack-bodies";

/** Transactions that share deduplication keys insert them in the same order, so that they cannot deadlock. */
function byDedupKey(a: NewEvent, b: NewEvent): number {
  const first = a.dedup?.key ?? "";
  const second = b.dedup?.key ?? "";
  return first < second ? -1 : first > second ? 1 : 0;
}

/** How much work it is to store the event, in bytes. A batched statement is filled by this measure. */
export function bytesToWrite(event: NewEvent): number {
  const own = event.body.length + (event.targets.length + event.skippedRoutes.length) * ROUTE_BYTES;
  return event.items?.reduce((sum, item) => sum + bytesToWrite(item), own) ?? own;
}

function toRow(event: NewEvent) {
  return {
    id: event.id,
    team_id: event.teamId,
    connection_id: event.connectionId,
    provider: event.provider,
    kind: event.kind,
    type: event.type,
    at: event.receivedAt.toISOString(),
    method: event.method,
    path: event.path,
    headers: event.headers,
    hidden: event.hiddenHeaders,
    caller: event.callerAddress ?? undefined,
    verification: event.verification ?? undefined,
    secret_id: event.secretId ?? undefined,
    recovered: event.recovered,
    test_mode: event.testMode || undefined,
    skipped: event.skippedRoutes.length > 0 ? event.skippedRoutes : undefined,
    key: event.dedup?.key,
    fingerprint: event.dedup?.fingerprint ?? undefined,
    batch_id: event.batchId,
  };
}

/**
 * Stores a batch of events in one statement, together with their deliveries, the rows of `delivery_queue` for those,
 * and a row of `derive_queue`. Returns for each event whether it was stored. An event is not stored if another one
 * already has its deduplication key: pass it to `resolveDuplicates`.
 */
export async function insertEvents(sql: Queryable, events: NewEvent[]): Promise<boolean[]> {
  const { rows, bodies } = packBodies(events.toSorted(byDedupKey), toRow);
  const deliveries = events.flatMap(({ id, teamId, targets, body }) =>
    targets.map(({ destinationId, routeId, orderGroup, delaySeconds }) => ({
      id: newId("dlv"),
      team_id: teamId,
      event_id: id,
      destination_id: destinationId,
      route_id: routeId,
      size: body.length,
      order_key: orderGroup,
      delay: delaySeconds || undefined,
    })),
  );

  // `is true` makes PostgreSQL test whether an event was stored with a hashed look-up. Without it, the planner would
  // turn the subquery into a join, which would be a nested loop.
  const stored = await sql`
    with stored as (
      insert into events (id, team_id, connection_id, provider, kind, type, received_at, method, path, headers, hidden_headers,
        caller_address, verification, secret_id, recovered, test_mode, skipped_routes, repeat_key, repeat_fingerprint,
        batch_id, size, stored_bytes, body)
      select id, team_id, connection_id, provider, kind, type, at, method, path, headers, hidden,
        caller, verification, secret_id, recovered, test_mode is true, skipped, key, fingerprint, batch_id,
        size, size + octet_length(headers::text) + ${EVENT_OVERHEAD_BYTES}, substring((select decode(${bodies}, 'base64')) from start for size)
      from json_to_recordset(${rows}::text::json) as (id text, team_id text, connection_id text,
        provider text, kind text, type text, at timestamptz, method text, path text, headers json, hidden json,
        caller text, verification text, secret_id text, recovered boolean, skipped json, key uuid, fingerprint uuid,
        test_mode boolean, batch_id text, start int, size int)
      on conflict (repeat_key) where repeat_key is not null do nothing
      returning id
    ), new_deliveries as (
      select *, now() + make_interval(secs => delay) as delayed_until
      from json_to_recordset(${JSON.stringify(deliveries)}::text::json)
        as (id text, team_id text, event_id text, destination_id text, route_id text, size int, order_key uuid, delay int)
      where (event_id in (select id from stored)) is true
    ), inserted_deliveries as (
      insert into deliveries (id, team_id, event_id, destination_id, route_id, next_attempt_at)
      select id, team_id, event_id, destination_id, route_id, delayed_until from new_deliveries
    ), queued as (
      insert into delivery_queue (delivery_id, team_id, destination_id, size, order_key, due_at)
      select id, team_id, destination_id, size, order_key, coalesce(delayed_until, now()) from new_deliveries
    )
    insert into derive_queue (event_ids)
    select array_agg(id) from stored having count(*) > 0
    returning array_to_string(event_ids, ' ')`.values();
  const ids = new Set((stored[0]?.[0] as string | undefined)?.split(" "));
  return events.map(({ id }) => ids.has(id));
}
