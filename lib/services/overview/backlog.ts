import { sql, type SQL } from "drizzle-orm";
import { runOn, textArray } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";
import type { BoundedCount } from "./view";

const TEAM_CAP = 50_000;
const DESTINATION_CAP = 1000;

const bounded = (count: number, cap: number): BoundedCount => ({ count: Math.min(count, cap), more: count > cap });

// Each is in the order of its index, so that it is read from there and can stop at the cap.
const WAITING = sql`select from delivery_queue where destination_id = given.id order by position`;
const DEAD = sql`select from deliveries where destination_id = given.id and status = 'failed' and ${NOT_AN_ALERT}
  order by updated_at`;

const countOf = (rows: SQL, cap: number) => sql`(select count(*)::int from (${rows} limit ${cap + 1}) found)`;

/** `destinationIds` are the team's own. */
export async function readBacklog(db: TeamDb, destinationIds: string[]): Promise<BoundedCount> {
  const all = sql`select from unnest(${textArray(destinationIds)}) as given (id)
    cross join lateral (${WAITING} limit ${TEAM_CAP + 1}) waiting`;
  const [row] = await runOn(db.unscoped)<{ count: number }>(sql`select ${countOf(all, TEAM_CAP)} as count`);
  return bounded(row!.count, TEAM_CAP);
}

/** In the order of `destinationIds`, which are the team's own. */
export async function readQueues(db: TeamDb, destinationIds: string[]) {
  const rows = await runOn(db.unscoped)<{ waiting: number; dead: number }>(sql`
    select ${countOf(WAITING, DESTINATION_CAP)} as waiting, ${countOf(DEAD, DESTINATION_CAP)} as dead
    from unnest(${textArray(destinationIds)}) with ordinality as given (id, place) order by place`);
  return rows.map(({ waiting, dead }) => ({
    backlog: bounded(waiting, DESTINATION_CAP),
    deadLetters: bounded(dead, DESTINATION_CAP),
  }));
}
