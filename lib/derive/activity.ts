import type { Queryable } from "@/lib/db/client";
import type { EventKind } from "@/lib/domain/enums";
import type { TrafficCount } from "@/lib/domain/traffic-counts";

export interface ReceivedEvent {
  teamId: string;
  connectionId: string | null;
  kind: EventKind;
  secretId: string | null;
  /** When it arrived, in milliseconds since 1970. */
  at: number;
}

type ById = Record<string, number>;

function keepLatest(times: ById, id: string | null, at: number): void {
  if (id !== null) times[id] = Math.max(times[id] ?? 0, at);
}

/**
 * Records when each connection last had an event, a rejection or a refusal, and when each secret last verified a
 * request.
 */
export async function recordActivity(tx: Queryable, events: ReceivedEvent[], counts: TrafficCount[]): Promise<void> {
  const received: ById = {};
  const used: ById = {};
  const rejected: ById = {};
  const refused: ById = {};
  const refusals: Record<string, string> = {};
  for (const { connectionId, kind, secretId, at } of events) {
    if (kind === "test") continue;
    keepLatest(received, connectionId, at);
    keepLatest(used, secretId, at);
  }
  for (const count of counts) {
    if (count.rejected) keepLatest(rejected, count.subjectId, count.at);
    if (!count.refusal) continue;
    keepLatest(refused, count.subjectId, count.at);
    refusals[count.subjectId] = count.refusal;
  }
  const activity = Object.keys({ ...received, ...rejected, ...refused }).map((id) => ({
    id,
    received: received[id],
    rejected: rejected[id],
    refused: refused[id],
    refusal: refusals[id],
  }));
  if (activity.length === 0) return;

  await tx`
    with updated_secrets as (
      update connection_secrets set last_used_at = greatest(last_used_at, to_timestamp(value::float8 / 1000))
      from json_each_text(${JSON.stringify(used)}::text::json) where id = key
    )
    insert into connection_activity as a (connection_id, team_id, last_event_at, last_rejected_at, last_refused_at, last_refusal)
    select c.id, c.team_id, to_timestamp(received / 1000), to_timestamp(rejected / 1000), to_timestamp(refused / 1000), refusal
    from json_to_recordset(${JSON.stringify(activity)}::text::json)
      as n(id text, received float8, rejected float8, refused float8, refusal text)
    join connections c on c.id = n.id
    on conflict (connection_id) do update set last_event_at = greatest(a.last_event_at, excluded.last_event_at),
      last_rejected_at = greatest(a.last_rejected_at, excluded.last_rejected_at),
      last_refused_at = greatest(a.last_refused_at, excluded.last_refused_at),
      last_refusal = coalesce(excluded.last_refusal, a.last_refusal)`;
}
