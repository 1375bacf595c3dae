import { newId } from "@/lib/base/ids";
import type { Sql } from "@/lib/db/client";

/** Stores `count` events by SQL, a minute in the past, and returns their ids. */
export async function addEvents(sql: Sql, teamId: string, connectionId: string, count: number): Promise<string[]> {
  const at = new Date(Date.now() - 60_000);
  const ids = Array.from({ length: count }, () => newId("evt", at));
  await sql`
    insert into events (id, team_id, connection_id, provider, kind, type, received_at, path, headers, hidden_headers,
      recovered, size, stored_bytes, body)
    select id, ${teamId}, ${connectionId}, 'github', 'webhook', 'push', ${at}, '', '{}', '[]', false, 2, 2, '{}'
    from unnest(${ids}::text[]) as id`;
  return ids;
}

/** Gives a pipe `count` deliveries that failed a minute ago, and whose next retry is in an hour. */
export async function addRetries(sql: Sql, teamId: string, { connection, destination }, count: number): Promise<void> {
  const ids = await addEvents(sql, teamId, connection.id, count);
  await sql`
    with added as (
      insert into deliveries (id, team_id, event_id, destination_id, status, failures, next_attempt_at, updated_at)
      select 'dlv' || substr(id, 4), ${teamId}, id, ${destination.id}, 'retrying', 1, now() + interval '1 hour',
        now() - interval '1 minute'
      from unnest(${ids}::text[]) as id returning *
    )
    insert into delivery_queue (delivery_id, team_id, destination_id, size, due_at)
    select id, team_id, destination_id, 2, next_attempt_at from added order by id`;
}
