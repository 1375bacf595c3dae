import { DAY, later } from "@/lib/base/clock";
import { newId } from "@/lib/base/ids";
import type { Queryable, Sql } from "@/lib/db/client";
import type { handshakes } from "@/lib/db/schema";
import type { LoadedConnection } from "./connection";

export type HandshakeRow = Omit<typeof handshakes.$inferSelect, "count">;

/** Counts these handshakes, and keeps each connection's latest accepted one and latest refused one. */
export async function storeHandshakes(sql: Queryable, rows: HandshakeRow[]): Promise<void[]> {
  await sql`
    insert into handshakes (connection_id, team_id, accepted, count, received_at, method, status, detail, sealed_secret)
    select distinct on ("connectionId", accepted) "connectionId", "teamId", accepted,
      count(*) over (partition by "connectionId", accepted), "receivedAt", method, status, detail, "sealedSecret"
    from json_to_recordset(${JSON.stringify(rows)}::text::json) as ("connectionId" text, "teamId" text,
      accepted boolean, "receivedAt" timestamptz, method text, status int, detail text, "sealedSecret" text)
    order by "connectionId", accepted, "receivedAt" desc
    on conflict (connection_id, accepted) do update set
      count = least(handshakes.count::bigint + excluded.count, 2147483647), received_at = excluded.received_at,
      method = excluded.method, status = excluded.status, detail = excluded.detail,
      sealed_secret = excluded.sealed_secret`;
  return rows.map(() => {});
}

/**
 * Saves the secret that a handshake brought, if the connection expects one, and returns whether it did. Only the first
 * handshake finds it expecting. Earlier secrets stay valid for a day, as they do when a user saves a new one.
 */
export async function learnSecret(
  sql: Sql,
  { id, teamId }: Pick<LoadedConnection, "id" | "teamId">,
  sealedSecret: string,
  at: Date,
): Promise<boolean> {
  const now = at.toISOString();
  const tomorrow = later(at, DAY).toISOString();
  const saved = await sql`
    with expecting as (
      update connections set expects_secret_until = null, unsigned = false
      where id = ${id} and expects_secret_until > ${now}::text::timestamptz
      returning id, name
    ), replaced as (
      update connection_secrets set expires_at = least(expires_at, ${tomorrow}::text::timestamptz)
      where connection_id in (select id from expecting)
    ), audited as (
      insert into audit_entries (id, team_id, actor_id, actor_name, action, subject_id, detail)
      select ${newId("aud")}, ${teamId}, id, 'A handshake', 'connection.secret_saved', id, jsonb_build_object('name', name)
      from expecting
    )
    insert into connection_secrets (id, team_id, connection_id, sealed_secret, created_at)
    select ${newId("sec", at)}, ${teamId}, id, ${sealedSecret}, ${now}::text::timestamptz from expecting`;
  return saved.count > 0;
}
