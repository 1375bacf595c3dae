import { and, isNull, sql } from "drizzle-orm";
import { DAY, later, type Clock } from "@/lib/base/clock";
import { firstIdAt } from "@/lib/base/ids";
import { stepEach } from "@/lib/base/loop";
import type { Database } from "@/lib/db/client";
import { teams } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { eraseIfPrunable, newScan, nextPrunable, noQueuedDelivery, type Scan } from "./prune";

export interface RetentionDeps {
  db: Database;
  clock: Clock;
}

/** The scan of each team that has old events, saved between calls. A caller must pass the same `deps` object each time. */
const scansByDeps = new WeakMap<RetentionDeps, Map<string, Scan>>();

/** Erases one batch of a team's events with ids below `before`, except those with a queued delivery. */
async function pruneTeam(db: TeamDb, scan: Scan, before: string): Promise<boolean> {
  const prunable = noQueuedDelivery();
  const { ids, more } = await nextPrunable(db, scan, prunable, before);
  if (ids.length === 0) return more;
  const erased = await db.transaction((tx) => eraseIfPrunable(tx, ids, prunable));
  return more && erased > 0;
}

/** Erases one batch for each team that has events older than its retention period. Returns true if any has more. */
export async function pruneEvents(deps: RetentionDeps): Promise<boolean> {
  const now = deps.clock();
  const oldest = sql`(select received_at from events where team_id = teams.id order by id limit 1)`;
  const overdue = sql`${oldest} < ${now.toISOString()}::timestamptz - ${teams.retentionDays} * interval '24 hours'`;
  const due = await deps.db
    .select({ id: teams.id, days: teams.retentionDays })
    .from(teams)
    .where(and(isNull(teams.deletedAt), overdue));
  const earlier = scansByDeps.get(deps);
  const scans = new Map(due.map(({ id }) => [id, earlier?.get(id) ?? newScan()]));
  scansByDeps.set(deps, scans);
  return stepEach(due, ({ id, days }) =>
    pruneTeam(new TeamDb(deps.db, id), scans.get(id)!, firstIdAt("evt", later(now, -days * DAY))),
  );
}
