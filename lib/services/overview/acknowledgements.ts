import { sql } from "drizzle-orm";
import { DAY } from "@/lib/base/clock";
import { acknowledgements } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { Problem } from "./view";

/** How long an acknowledgement holds while its problem goes on. */
const HOLDS_MS = DAY;

/**
 * Marks the problems that someone has acknowledged. An acknowledgement holds for a day, and beyond that if the problem
 * has not happened again. An alert that starts later about the same subject ends it, since something is then new or
 * worse.
 */
export async function withAcknowledgements(
  db: TeamDb,
  problems: Omit<Problem, "acknowledged">[],
  now: Date,
): Promise<Problem[]> {
  if (problems.length === 0) return [];
  const { subjectId, kind, at } = acknowledgements;
  const noNewAlert = sql`not exists (select from alerts where team_id = ${db.teamId} and ended_at is null
    and subject_id = acknowledgements.subject_id and started_at > acknowledgements.at)`;
  const rows = await db.select({ subjectId, kind, at }, acknowledgements, noNewAlert);
  const times = new Map(rows.map((row) => [row.subjectId + row.kind, row.at]));
  return problems.map((problem) => {
    const time = times.get(problem.subjectId + problem.kind);
    if (!time) return { ...problem, acknowledged: false };
    const isOver = problem.lastAt !== null && problem.lastAt <= time;
    return { ...problem, acknowledged: isOver || now.getTime() - time.getTime() < HOLDS_MS };
  });
}
