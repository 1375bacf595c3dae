import { MINUTE, SECOND } from "@/lib/base/clock";
import { stepEach } from "@/lib/base/loop";
import type { Sql } from "@/lib/db/client";
import { runningReplays } from "@/lib/delivery/replay";
import { feedReplay } from "@/lib/delivery/replay-feed";
import { continueRetryRequests } from "@/lib/delivery/retry-now";
import { MAINTENANCE_JOBS, type MaintenanceJob } from "@/lib/maintenance/jobs";
import type { EngineJobDeps } from "../deps";

// Inngest bills every run, so a process that keeps running does the maintenance itself. The `upkeep` function does it
// for a process that may be frozen: soon after anything has happened, and otherwise seldom.

/** The schedule of `upkeep`. It takes at most 2,976 runs a month. */
export const UPKEEP_EVERY_MINUTES = 15;

export interface ScheduledJob extends Pick<MaintenanceJob, "name" | "everyMs"> {
  run(deps: EngineJobDeps): Promise<boolean | void>;
}

/** Continues the replays whose message Inngest has lost. */
const feedReplays = async (deps: EngineJobDeps): Promise<boolean> =>
  stepEach(await runningReplays(deps.db), async (id) => (await feedReplay(deps, id)) === "more");

export const SCHEDULED_JOBS: readonly ScheduledJob[] = [
  { name: "replays", everyMs: 10 * SECOND, run: feedReplays },
  { name: "retry requests", everyMs: 10 * SECOND, run: continueRetryRequests },
  ...MAINTENANCE_JOBS,
];

/** Returns when a connection will next become silent, if that is before the next scheduled `upkeep` may be. */
export async function nextSilenceAt(sql: Sql, now: Date): Promise<number | undefined> {
  const [next] = await sql<{ at: number | null }[]>`
    select min(at) as at from (
      select 1000 * date_part('epoch', coalesce(a.last_event_at, c.created_at)) + c.silence_minutes::float8 * ${MINUTE} as at
      from connections c left join connection_activity a on a.connection_id = c.id
      where c.silence_minutes is not null and c.deleted_at is null
    ) limits where at between ${now.getTime()}::float8 and ${now.getTime() + UPKEEP_EVERY_MINUTES * MINUTE}::float8`;
  return next?.at ?? undefined;
}
