import type { Queryable } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import type { StoredEvent } from "@/lib/events/stored-event";

export interface EventToDerive {
  event: StoredEvent;
  secretId: string | null;
  storedBytes: number;
}

type ById = Record<string, number>;

function keepLatest(times: ById, id: string | null, at: number): void {
  if (id !== null) times[id] = Math.max(times[id] ?? 0, at);
}

/**
 * Adds these events to their teams' stored bytes. Also records when each connection last had an event or a rejection,
 * and when each secret last verified a request.
 */
export async function recordActivity(tx: Queryable, events: EventToDerive[], counts: TrafficCount[]): Promise<void> {
  const bytes: ById = {};
  const received: ById = {};
  const used: ById = {};
  const rejected: ById = {};
  for (const { event, secretId, storedBytes } of events) {
    const { teamId, connectionId, kind, receivedAt } = event;
    bytes[teamId] = (bytes[teamId] ?? 0) + storedBytes;
    if (kind === "test") continue;
    keepLatest(received, connectionId, receivedAt.getTime());
    keepLatest(used, secretId, receivedAt.getTime());
  }
  for (const count of counts) if (count.rejected) keepLatest(rejected, count.subjectId, count.at);
  if (events.length + Object.keys(rejected).length === 0) return;

  const activity = Object.keys({ ...received, ...rejected }).map((id) => ({
    id,
    received: received[id],
    rejected: rejected[id],
  }));
  await tx`
    with updated_teams as (
      update teams set stored_bytes = stored_bytes + value::bigint
      from json_each_text(${JSON.stringify(bytes)}::text::json) where id = key
    ), updated_secrets as (
      update connection_secrets set last_used_at = greatest(last_used_at, to_timestamp(value::float8 / 1000))
      from json_each_text(${JSON.stringify(used)}::text::json) where id = key
    )
    insert into connection_activity as a (connection_id, team_id, last_event_at, last_rejected_at)
    select c.id, c.team_id, to_timestamp(received / 1000), to_timestamp(rejected / 1000)
    from json_to_recordset(${JSON.stringify(activity)}::text::json) as n(id text, received float8, rejected float8)
    join connections c on c.id = n.id
    on conflict (connection_id) do update set last_event_at = greatest(a.last_event_at, excluded.last_event_at),
      last_rejected_at = greatest(a.last_rejected_at, excluded.last_rejected_at)`;
}
