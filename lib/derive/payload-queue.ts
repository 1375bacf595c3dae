import { MIB } from "@/lib/base/limits";
import type { Queryable } from "@/lib/db/client";

/** The limits of one step. Its teams have equal shares of the rows, and each team's first payload is always taken. */
const STEP = { teams: 50, rows: 1000, bytesPerTeam: MIB, bytes: 8 * MIB };

/** An event, a kept duplicate or a rejection whose payload has not been read yet. */
export interface QueuedPayload {
  teamId: string;
  id: string;
  size: number;
}

/**
 * Returns the next teams that have payloads waiting, in the order of their ids, starting after the team `after`. It
 * jumps through the index from each team to the next, so it does not read anyone's backlog.
 */
export async function nextTeams(tx: Queryable, after: string): Promise<string[]> {
  const rows = await tx<{ id: string }[]>`
    with recursive waiting as (
      select (select min(team_id) from payload_queue where team_id > ${after}) as id
      union all
      select (select min(team_id) from payload_queue where team_id > waiting.id) from waiting where waiting.id is not null
    )
    select id from waiting where id is not null limit ${STEP.teams}`;
  return rows.map(({ id }) => id);
}

/**
 * Returns each team's share of one step, in the order of `teamIds`. Once the step's bytes are used up, the remaining
 * teams are left out. Ids start with their kind, so a team's events come before its rejections, which may be junk.
 */
export async function readShares(tx: Queryable, teamIds: string[]): Promise<Map<string, QueuedPayload[]>> {
  const rows = await tx<QueuedPayload[]>`
    select team.id as "teamId", share.id, share.size
    from unnest(${teamIds}::text[]) with ordinality as team (id, ordinal)
    cross join lateral (
      select id, size, sum(size) over (order by id) - size as bytes_before from (
        select id, size from payload_queue where team_id = team.id order by id limit ${Math.ceil(STEP.rows / teamIds.length)}
      ) oldest
    ) share
    where share.bytes_before < ${STEP.bytesPerTeam} order by team.ordinal, share.id`;
  const shares = new Map<string, QueuedPayload[]>();
  let bytes = 0;
  for (const row of rows) {
    if (!shares.has(row.teamId)) {
      if (bytes >= STEP.bytes) break;
      shares.set(row.teamId, []);
    }
    shares.get(row.teamId)!.push(row);
    bytes += row.size;
  }
  return shares;
}

export async function removeFromQueue(tx: Queryable, done: QueuedPayload[]): Promise<void> {
  await tx`
    delete from payload_queue q
    using unnest(${done.map(({ teamId }) => teamId)}::text[], ${done.map(({ id }) => id)}::text[]) as done (team_id, id)
    where q.team_id = done.team_id and q.id = done.id`;
}
