import { and, isNull, sql, type SQL } from "drizzle-orm";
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

/**
 * A condition on `events`: nothing that a user may have to act on has happened to the event since `cutoff`. That is a
 * dead letter, a kept duplicate, or its recovery, whose time is that of the secret that verified it. Otherwise an event
 * that waited for longer than the retention period would be erased as soon as it failed or was recovered.
 */
function nothingNewSince(cutoff: Date): SQL {
  const since = sql`${cutoff.toISOString()}::timestamptz`;
  return sql`not exists (
      select from deliveries where event_id = events.id and (status = 'failed' and updated_at >= ${since}) is true offset 0)
    and not (events.duplicate_count > 0 and exists (
      select from duplicates where event_id = events.id and received_at >= ${since} offset 0))
    and not (events.recovered and exists (
      select from connection_secrets where id = events.secret_id and created_at >= ${since} offset 0))`;
}

/** Erases one batch of a team's events from before `cutoff`, except those that are still needed. */
async function pruneTeam(db: TeamDb, scan: Scan, cutoff: Date): Promise<boolean> {
  const prunable = sql`${noQueuedDelivery()} and ${nothingNewSince(cutoff)}`;
  const { ids, more } = await nextPrunable(db, scan, prunable, firstIdAt("evt", cutoff));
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
  return stepEach(due, ({ id, days }) => pruneTeam(new TeamDb(deps.db, id), scans.get(id)!, later(now, -days * DAY)));
}
