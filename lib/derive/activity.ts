import type { Queryable } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import type { StoredEvent } from "@/lib/events/stored-event";

export interface Arrived {
  event: StoredEvent;
  secretId: string | null;
  storedBytes: number;
}

type ById = Record<string, number>;

function later(times: ById, id: string | null, at: number): void {
  if (id !== null) times[id] = Math.max(times[id] ?? 0, at);
}

/** Notes what each team stores, when each connection last heard from its vendor, and when each secret last verified. */
export async function noteActivity(tx: Queryable, events: Arrived[], tallies: TrafficCount[]): Promise<void> {
  const [bytes, heard, used, rejected]: [ById, ById, ById, ById] = [{}, {}, {}, {}];
  for (const { event, secretId, storedBytes } of events) {
    const { teamId, connectionId, kind, receivedAt } = event;
    bytes[teamId] = (bytes[teamId] ?? 0) + storedBytes;
    if (kind === "test") continue;
    later(heard, connectionId, receivedAt.getTime());
    later(used, secretId, receivedAt.getTime());
  }
  for (const tally of tallies) if (tally.rejected) later(rejected, tally.subjectId, tally.at);
  if (events.length + Object.keys(rejected).length === 0) return;

  const activity = Object.keys({ ...heard, ...rejected }).map((id) => ({
    id,
    heard: heard[id],
    rejected: rejected[id],
  }));
  await tx`
    with stored as (
      update teams set stored_bytes = stored_bytes + value::bigint
      from json_each_text(${JSON.stringify(bytes)}::text::json) where id = key
    ), used as (
      update connection_secrets set last_used_at = greatest(last_used_at, to_timestamp(value::float8 / 1000))
      from json_each_text(${JSON.stringify(used)}::text::json) where id = key
    )
    insert into connection_activity as a (connection_id, team_id, last_event_at, last_rejected_at)
    select c.id, c.team_id, to_timestamp(heard / 1000), to_timestamp(rejected / 1000)
    from json_to_recordset(${JSON.stringify(activity)}::text::json) as n(id text, heard float8, rejected float8)
    join connections c on c.id = n.id
    on conflict (connection_id) do update set last_event_at = greatest(a.last_event_at, excluded.last_event_at),
      last_rejected_at = greatest(a.last_rejected_at, excluded.last_rejected_at)`;
}
