import { sql } from "drizzle-orm";
import type { Executor } from "@/lib/db/client";
import type { AlertKind } from "@/lib/domain/alerts";
import type { Condition } from "./conditions";

/** Of each kind, in one transaction. */
export const MAX_CHANGES = 100;

export type Starting = { teamId: string; subjectId: string; subjectName: string; fact: string | null };

export type Ending = {
  id: string;
  deleted: boolean;
  /** Of a destination. */
  status: string | null;
  /** A connection's limit on silence was taken away. */
  unwatched: boolean;
};

export function readStarting(tx: Executor, kind: AlertKind, condition: Condition): Promise<Starting[]> {
  const { table, lasts, starts = sql`true`, fact } = condition;
  return tx.execute<Starting>(sql`
    select team.id as "teamId", subject.id as "subjectId", subject.name as "subjectName", (${fact})::text as fact
    from ${sql.identifier(table)} subject
    join teams team on team.id = ${table === "teams" ? sql`subject.id` : sql`subject.team_id`}
    where subject.deleted_at is null and team.deleted_at is null and (${lasts}) and (${starts})
      and not exists (
        select from alerts where team_id = team.id and subject_id = subject.id and kind = ${kind} and ended_at is null)
    limit ${MAX_CHANGES}`);
}

/** Never at or before its start, whatever the clock of the process that started it said. */
export function readEnding(tx: Executor, kind: AlertKind, { table, lasts }: Condition, now: Date): Promise<Ending[]> {
  const deleted = sql`(subject.id is null or subject.deleted_at is not null)`;
  return tx.execute<Ending>(sql`
    select alert.id, ${deleted} as deleted,
      ${table === "destinations" ? sql`subject.status` : sql`null`} as status,
      ${kind === "connection_silent" ? sql`subject.silence_minutes is null` : sql`false`} as unwatched
    from alerts alert
    join teams team on team.id = alert.team_id and team.deleted_at is null
    left join ${sql.identifier(table)} subject on subject.id = alert.subject_id
    where alert.kind = ${kind} and alert.ended_at is null and alert.started_at < ${now.toISOString()}
      and (${deleted} or not (${lasts}))
    limit ${MAX_CHANGES}`);
}
