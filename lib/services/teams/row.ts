import { and, eq, isNull } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { teams } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";

/** Loads the team's row. With `lock`, the row stays locked until the transaction ends. */
export async function teamRow(db: TeamDb, { lock = false } = {}): Promise<typeof teams.$inferSelect> {
  const query = db.unscoped
    .select()
    .from(teams)
    .where(and(eq(teams.id, db.teamId), isNull(teams.deletedAt)));
  const [team] = await (lock ? query.for("no key update") : query);
  if (!team) throw notFound("team");
  return team;
}

export async function updateTeamRow(db: TeamDb, values: Partial<typeof teams.$inferInsert>): Promise<void> {
  await db.unscoped.update(teams).set(values).where(eq(teams.id, db.teamId));
}
