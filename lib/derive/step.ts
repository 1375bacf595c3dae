import { setTimeout as sleep } from "node:timers/promises";
import type { Sql } from "@/lib/db/client";
import { runOnRaw } from "@/lib/db/run";
import { countTraffic } from "./count-traffic";
import { tryLockDerivedData } from "./lock";
import { nextTeams, readShares } from "./payload-queue";
import { readPayloads, type ReadPayloadsDeps } from "./read-payloads";

export const DERIVE_EVERY_MS = 250;

/** The pause after a step that found all its work locked. Pruning frees a team's lock only for moments at a time. */
const LOCKED_PAUSE_MS = 25;

export interface DeriveDeps extends ReadPayloadsDeps {
  sql: Sql;
}

/** The team whose turn came last, for each pool. The next step starts after it, so that the teams take turns. */
const lastTeams = new WeakMap<Sql, string>();

/** Lists the teams in the order of their turns. It goes round to the first team if that leaves room. */
async function teamsInTurn(sql: Sql): Promise<string[]> {
  const last = lastTeams.get(sql) ?? "";
  const later = await nextTeams(sql, last);
  if (last === "") return later;
  return [...new Set([...later, ...(await nextTeams(sql, ""))])];
}

/** Gives the next teams their turn, passing over any that is locked. Returns true if work may be left. */
async function takeTurns(deps: DeriveDeps): Promise<boolean> {
  const { sql } = deps;
  const teamIds = await teamsInTurn(sql);
  if (teamIds.length === 0) return false;
  const done = await sql.begin(async (tx) => {
    const locked = await tryLockDerivedData(runOnRaw(tx), teamIds);
    if (locked.length === 0) return [];
    await tx`set local synchronous_commit = off`;
    return readPayloads(deps, tx, [...(await readShares(tx, locked)).values()]);
  });
  if (done.length === 0) await sleep(LOCKED_PAUSE_MS);
  const more = (await sql`select team_id from payload_queue order by team_id limit 1`).length > 0;
  lastTeams.set(sql, more ? (done.at(-1)?.teamId ?? teamIds.at(-1)!) : "");
  return more;
}

/**
 * Does a bounded amount of the work that follows storing a request: first the charts, then search terms and shipments.
 * This runs in the background, so that receiving does not wait for it. Returns true if more work is waiting.
 *
 * Its commits do not wait for the disk, because a crash that loses one also puts the work back in its queue.
 */
export async function deriveStep(deps: DeriveDeps): Promise<boolean> {
  const [waiting] = await deps.sql<[{ traffic: boolean; payloads: boolean }]>`
    select (select min(id) from derive_queue) is not null as traffic,
      (select min(team_id) from payload_queue) is not null as payloads`;
  if (!waiting.traffic && !waiting.payloads) return false;
  const moreTraffic = waiting.traffic && (await countTraffic(deps.sql));
  return (await takeTurns(deps)) || moreTraffic;
}
