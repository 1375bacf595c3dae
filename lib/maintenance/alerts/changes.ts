import { sql } from "drizzle-orm";
import type { Executor } from "@/lib/db/client";
import { ALERT_KINDS, type AlertKind } from "@/lib/domain/alerts";
import type { Condition } from "./conditions";

/** The most alerts of one kind that one transaction starts, and the most that it ends. */
export const MAX_CHANGES = 100;

export type AlertToStart = { teamId: string; subjectId: string; subjectName: string; detail: string | null };

export type AlertToEnd = {
  id: string;
  /** True if the alert's subject has been deleted. */
  deleted: boolean;
  /** The subject's status, if it is a destination. */
  status: string | null;
  /** True if the subject is a connection whose `silenceMinutes` has been cleared. */
  silenceLimitRemoved: boolean;
};

/** The `from` and `where` clauses for the subjects that meet the condition and have no open alert of this kind. */
const subjectsToStart = (kind: AlertKind, { table, holds, toStart = sql`true` }: Condition) => sql`
  from ${sql.identifier(table)} subject
  join teams team on team.id = ${table === "teams" ? sql`subject.id` : sql`subject.team_id`}
  where subject.deleted_at is null and team.deleted_at is null and (${holds}) and (${toStart})
    and not exists (
      select from alerts where team_id = team.id and subject_id = subject.id and kind = ${kind} and ended_at is null)`;

/** Finds, in one statement, the kinds that have an open alert or one to start. Usually there is none. */
export async function findKindsToCheck(tx: Executor, conditions: Record<AlertKind, Condition>): Promise<AlertKind[]> {
  const starting = ALERT_KINDS.map(
    (kind) => sql`(select ${kind}::text ${subjectsToStart(kind, conditions[kind])} limit 1)`,
  );
  const rows = await tx.execute<{ kind: AlertKind }>(sql`
    select kind from alerts where ended_at is null union ${sql.join(starting, sql` union `)}`);
  return ALERT_KINDS.filter((kind) => rows.some((row) => row.kind === kind));
}

export function findAlertsToStart(tx: Executor, kind: AlertKind, condition: Condition): Promise<AlertToStart[]> {
  return tx.execute<AlertToStart>(sql`
    select team.id as "teamId", subject.id as "subjectId", subject.name as "subjectName",
      (${condition.detail})::text as detail
    ${subjectsToStart(kind, condition)} limit ${MAX_CHANGES}`);
}

/**
 * Finds the open alerts whose subject was deleted or no longer meets the condition. Only alerts that started before
 * `now` are returned, so an alert never ends at or before its start, even if the clocks of two processes differ.
 */
export function findAlertsToEnd(
  tx: Executor,
  kind: AlertKind,
  { table, holds }: Condition,
  now: Date,
): Promise<AlertToEnd[]> {
  const deleted = sql`(subject.id is null or subject.deleted_at is not null)`;
  return tx.execute<AlertToEnd>(sql`
    select alert.id, ${deleted} as deleted,
      ${table === "destinations" ? sql`subject.status` : sql`null`} as status,
      ${kind === "connection_silent" ? sql`subject.silence_minutes is null` : sql`false`} as "silenceLimitRemoved"
    from alerts alert
    join teams team on team.id = alert.team_id and team.deleted_at is null
    left join ${sql.identifier(table)} subject on subject.id = alert.subject_id
    where alert.kind = ${kind} and alert.ended_at is null and alert.started_at < ${now.toISOString()}
      and (${deleted} or not (${holds}))
    limit ${MAX_CHANGES}`);
}
