import { sql } from "drizzle-orm";
import type { Database } from "@/lib/db/client";

/**
 * Moves the rows of `storage_changes` into their teams' totals, which keeps that table small and changes no team's
 * usage. It waits for no lock, so it cannot deadlock with the transactions that write those rows.
 */
export async function sumStorageChanges({ db }: { db: Database }): Promise<void> {
  await db.execute(sql`
    with changed_teams as materialized (
      select id from teams where id = any(array(select team_id from storage_changes)) for no key update skip locked
    ), moved as (
      delete from storage_changes where ctid = any(array(
        select ctid from storage_changes
        where team_id in (select id from changed_teams) or not exists (select from teams where id = team_id)
        for update skip locked))
      returning team_id, stored_bytes, rejected_bytes
    )
    update teams set stored_bytes = teams.stored_bytes + sums.stored, rejected_bytes = teams.rejected_bytes + sums.rejected
    from (select team_id, sum(stored_bytes) as stored, sum(rejected_bytes) as rejected from moved group by team_id) sums
    where teams.id = sums.team_id`);
}
