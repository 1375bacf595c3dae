import { and, eq, isNull, not, or, sql, type SQL } from "drizzle-orm";
import type { Clock } from "@/lib/base/clock";
import type { Log } from "@/lib/base/log";
import type { Settings } from "@/lib/base/settings";
import type { Database } from "@/lib/db/client";
import { stepEach } from "@/lib/base/loop";
import { runOn, textArray } from "@/lib/db/run";
import { looksSigned, rejections, teams } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { lockDerivedData } from "@/lib/derive/lock";
import { storageFields } from "@/lib/events/quota";
import { eraseIfPrunable, newScan, nextPrunable, noQueuedDelivery, type Scan } from "./prune";
import { sumStorageChanges } from "./storage-totals";

export interface MakeRoomDeps {
  db: Database;
  clock: Clock;
  log: Log;
  settings: Settings;
}

const EVICT_STEP = 200;

/** What a full team gives up, in order. A kind is pruned only when nothing is left of those before it. */
const KINDS = [
  {
    counter: "prunedFinished",
    prunable: sql`${noQueuedDelivery()} and not exists (
      select from deliveries where event_id = events.id and (status = 'failed') is true offset 0)`,
    /** The share of the quota to prune down to. Undelivered events are pruned no further than they must be. */
    downTo: 0.99,
  },
  { counter: "prunedFailed", prunable: noQueuedDelivery(), downTo: 1 },
  {
    counter: "prunedWaiting",
    prunable: noQueuedDelivery(sql`(select status from destinations where id = d.destination_id) = 'disabled'`),
    downTo: 1,
  },
] as const;

/** The scans of each full team, one for each of `KINDS`. A caller must pass the same `deps` object each time. */
const scansByDeps = new WeakMap<MakeRoomDeps, Map<string, Scan[]>>();

/** Returns the ids of the first rows whose `bytes` add up to more than `needed`. */
function enoughOf(rows: { id: string; bytes: number }[], needed: number): string[] {
  const ids: string[] = [];
  for (const { id, bytes } of rows) {
    if (needed < 0) break;
    ids.push(id);
    needed -= bytes;
  }
  return ids;
}

/** Deletes the oldest rejections that got 401, those without a signature first. Returns false if it found none. */
async function evictRejections(tx: TeamDb, needed: number): Promise<boolean> {
  const bytes = sql<number>`rejection_bytes(size, headers, sealed_original)::float8`;
  for (const kind of [not(looksSigned), looksSigned]) {
    const oldest = await tx
      .select({ id: rejections.id, bytes }, rejections, eq(rejections.state, "refused"), kind)
      .orderBy(rejections.id)
      .limit(EVICT_STEP)
      .for("update", { skipLocked: true });
    if (oldest.length === 0) continue;
    await tx.delete(rejections, sql`id = any(${textArray(enoughOf(oldest, needed))})`);
    return true;
  }
  return false;
}

/** Estimates what erasing each of these events would free, with its deliveries, attempts and kept duplicates. */
const sizesOf = (tx: TeamDb, ids: string[]) =>
  tx.unscoped.execute<{ id: string; bytes: number }>(sql`
    select id, (stored_bytes
      + (select coalesce(sum(stored_bytes), 0) from duplicates where event_id = events.id)
      + (select coalesce(sum(500 + (select coalesce(sum(pg_column_size(a.*)), 0) from attempts a where delivery_id = d.id)), 0)
        from deliveries d where event_id = events.id))::float8 as bytes
    from events where id = any(${textArray(ids)}) order by id`);

const setTeam = (tx: TeamDb, values: Record<string, SQL | Date | boolean>, condition?: SQL) =>
  tx.unscoped
    .update(teams)
    .set(values)
    .where(and(eq(teams.id, tx.teamId), condition));

/** Prunes one batch of the first kind that the team has any of. Returns true if the next step should follow at once. */
async function pruneOldest(deps: MakeRoomDeps, tx: TeamDb, scans: Scan[], keptBytes: number, quotaBytes: number) {
  for (const [index, { counter, prunable, downTo }] of KINDS.entries()) {
    const { ids, more } = await nextPrunable(tx, scans[index]!, prunable);
    if (ids.length === 0 && more) return true;
    if (ids.length === 0) continue;
    const chosen = enoughOf(await sizesOf(tx, ids), keptBytes - quotaBytes * downTo);
    const count = await eraseIfPrunable(tx, chosen, prunable);
    const undelivered = counter !== "prunedFinished" && count > 0;
    await setTeam(tx, {
      nothingToPrune: false,
      [counter]: sql`${teams[counter]} + ${count}`,
      ...(undelivered && { undeliveredPrunedAt: deps.clock() }),
    });
    if (undelivered) deps.log.warn({ teamId: tx.teamId, count }, "undelivered events were pruned to make room");
    return count > 0;
  }
  await setTeam(tx, { nothingToPrune: true }, not(teams.nothingToPrune));
  return false;
}

async function makeRoomFor(deps: MakeRoomDeps, tx: TeamDb, scans: Scan[]): Promise<boolean> {
  // The usage is read under the lock, so that two processes cannot both make the same room.
  await lockDerivedData(runOn(tx.unscoped), tx.teamId);
  const [team] = await tx.unscoped
    .select({ whenFull: teams.whenFull, ...storageFields(deps.settings) })
    .from(teams)
    .where(eq(teams.id, tx.teamId));
  if (!team) return false;
  const { whenFull, storedBytes, rejectedBytes, quotaBytes } = team;
  const over = storedBytes - quotaBytes;
  if (over >= 0 && rejectedBytes > 0 && (await evictRejections(tx, over))) return true;
  const keptBytes = storedBytes - rejectedBytes;
  if (whenFull === "prune" && keptBytes >= quotaBytes) return pruneOldest(deps, tx, scans, keptBytes, quotaBytes);
  await setTeam(tx, { nothingToPrune: false }, eq(teams.nothingToPrune, true));
  return false;
}

/**
 * Makes room in each team that has reached its quota, one batch at a time. Rejections that got 401 go first. Then, if
 * the team's `whenFull` is `prune`, its oldest events do. Returns true if there is more to do.
 */
export async function makeRoom(deps: MakeRoomDeps): Promise<boolean> {
  await sumStorageChanges(deps);
  const { storedBytes, rejectedBytes, quotaBytes } = storageFields(deps.settings);
  const canGiveWay = or(eq(teams.whenFull, "prune"), sql`${rejectedBytes} > 0`);
  const full = await deps.db
    .select({ id: teams.id })
    .from(teams)
    .where(
      and(isNull(teams.deletedAt), or(teams.nothingToPrune, and(sql`${storedBytes} >= ${quotaBytes}`, canGiveWay))),
    );
  // A team's scans outlive the moments in which it is not full, or each would start with its backlog again.
  const scans = scansByDeps.get(deps) ?? new Map<string, Scan[]>();
  scansByDeps.set(deps, scans);
  return stepEach(full, ({ id }) => {
    if (!scans.has(id)) scans.set(id, KINDS.map(newScan));
    return new TeamDb(deps.db, id).transaction((tx) => makeRoomFor(deps, tx, scans.get(id)!));
  });
}
