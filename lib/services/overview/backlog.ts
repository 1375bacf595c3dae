import { sql, type SQL } from "drizzle-orm";
import { runOn, textArray } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";
import type { BoundedCount } from "./view";

const TEAM_CAP = 50_000;
const DESTINATION_CAP = 1000;

const bounded = (count: number, cap: number): BoundedCount => ({ count: Math.min(count, cap), more: count > cap });

// Each query is ordered like its index, so that PostgreSQL reads the index and can stop at the cap.
const WAITING = sql`select from delivery_queue where destination_id = given.id order by position`;
const DEAD_LETTERS = sql`select from deliveries where destination_id = given.id and status = 'failed' and ${NOT_AN_ALERT}
  order by updated_at`;

const countOf = (rows: SQL, cap: number) => sql`(select count(*)::int from (${rows} limit ${cap + 1}) found)`;

/**
 * Counts the queued deliveries of all these destinations, up to a cap. The caller must pass only the team's own ids.
 */
export async function readBacklog(db: TeamDb, destinationIds: string[]): Promise<BoundedCount> {
  const all = sql`select from unnest(${textArray(destinationIds)}) as given (id)
    cross join lateral (${WAITING} limit ${TEAM_CAP + 1}) waiting`;
  const [row] = await runOn(db.unscoped)<{ count: number }>(sql`select ${countOf(all, TEAM_CAP)} as count`);
  return bounded(row!.count, TEAM_CAP);
}

/**
 * Counts each destination's queued deliveries and failed letters, up to a cap, in the order of `destinationIds`. The
 * caller must pass only the team's own ids.
 */
export async function readQueues(db: TeamDb, destinationIds: string[]) {
  const rows = await runOn(db.unscoped)<{ waiting: number; failed: number }>(sql`
    select ${countOf(WAITING, DESTINATION_CAP)} as waiting, ${countOf(DEAD_LETTERS, DESTINATION_CAP)} as failed
    from unnest(${textArray(destinationIds)}) with ordinality as given (id, ordinal) order by ordinal`);
  return rows.map(({ waiting, failed }) => ({
    backlog: bounded(waiting, DESTINATION_CAP),
    deadLetters: bounded(failed, DESTINATION_CAP),
  }));
}
