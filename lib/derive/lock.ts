import { sql } from "drizzle-orm";
import { textArray, type Run } from "@/lib/db/run";

// Deriving, erasing events and rebuilding shipments all lock a team's derived data, for two reasons. Nothing may be
// derived from an event while it is being erased. And a shipment's row is computed from its entries, so only one
// transaction at a time may change them. Whoever locks one team also holds the lock on all teams, in shared mode.

const DERIVE_LOCK = 0x686b7964;

/** Locks one team's derived data until the end of the transaction, or every team's if `teamId` is left out. */
export async function lockDerivedData(run: Run, teamId?: string): Promise<void> {
  if (teamId === undefined) await run(sql`select pg_advisory_xact_lock(${DERIVE_LOCK}::bigint)`);
  else {
    await run(sql`
      select pg_advisory_xact_lock_shared(${DERIVE_LOCK}::bigint),
        pg_advisory_xact_lock(${DERIVE_LOCK}::int, hashtext(${teamId}))`);
  }
}

/** Locks the derived data of those teams whose lock is free, without waiting. Returns their ids. */
export async function tryLockDerivedData(run: Run, teamIds: string[]): Promise<string[]> {
  const rows = await run<{ id: string }>(sql`
    select id from unnest(${textArray(teamIds)}) as given (id)
    where pg_try_advisory_xact_lock_shared(${DERIVE_LOCK}::bigint)
      and pg_try_advisory_xact_lock(${DERIVE_LOCK}::int, hashtext(id))`);
  return rows.map(({ id }) => id);
}
