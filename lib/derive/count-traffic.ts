import type { Queryable, Sql } from "@/lib/db/client";
import type { TrafficCount } from "@/lib/domain/traffic-counts";
import { recordActivity, type ReceivedEvent } from "./activity";
import { addToRollups } from "./rollups";

const BATCH = { rows: 2000, events: 5000 };

/**
 * Removes the oldest rows from `derive_queue` and returns their contents. A row is taken if the rows before it are
 * within the batch's limit, so the first is always taken, however large it is.
 */
async function takeBatch(tx: Queryable) {
  const rows = await tx<{ ids: string; counts: TrafficCount[] }[]>`
    delete from derive_queue where id = any(array(
      select id from (
        select id, sum(cardinality(event_ids)) over (order by id) - cardinality(event_ids) as events
        from (select id, event_ids from derive_queue order by id limit ${BATCH.rows}) oldest
      ) totals_before where events < ${BATCH.events}))
    returning array_to_string(event_ids, ' ') as ids, tallies as counts`;
  const ids = rows.flatMap((row) => (row.ids ? row.ids.split(" ") : []));
  const more = rows.length >= BATCH.rows || ids.length >= BATCH.events;
  return { ids, counts: rows.flatMap((row) => row.counts), more };
}

/** Puts the events in their teams' queues of payloads, and returns them. One that was erased is left out. */
const queuePayloads = (tx: Queryable, ids: string[]) => tx<ReceivedEvent[]>`
  with found as (
    select id, team_id, connection_id, kind, secret_id, received_at, size
    from events where id = any(string_to_array(${ids.join(" ")}, ' '))
  ), queued as (
    insert into payload_queue (team_id, id, size) select team_id, id, size from found on conflict do nothing
  )
  select team_id as "teamId", connection_id as "connectionId", kind, secret_id as "secretId",
    (extract(epoch from received_at) * 1000)::float8 as at
  from found`;

/**
 * The first stage of deriving. It adds one batch of `derive_queue` to the charts, and passes its events on to the second
 * stage. It reads no payload, so no team can make it slow. Returns true if more is waiting.
 *
 * One process runs it at a time, because two that update the same roll-ups could deadlock.
 */
export function countTraffic(sql: Sql): Promise<boolean> {
  return sql.begin(async (tx) => {
    const [{ locked }] = await tx<[{ locked: boolean }]>`
      select pg_try_advisory_xact_lock(hashtext('hookyard traffic')) as locked, set_config('synchronous_commit', 'off', true)`;
    if (!locked) return false;
    const { ids, counts, more } = await takeBatch(tx);
    const events = ids.length > 0 ? await queuePayloads(tx, ids) : [];
    for (const { teamId, connectionId, at } of events) {
      if (connectionId) counts.push({ teamId, subjectId: connectionId, at, received: 1 });
    }
    await addToRollups(tx, counts);
    await recordActivity(tx, events, counts);
    return more;
  });
}
