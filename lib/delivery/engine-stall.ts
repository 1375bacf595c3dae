import type { ISql } from "postgres";
import type { Settings } from "@/lib/base/settings";

// An engine outside the hub can accept messages and run nothing. Whether it does is kept in two rows of the
// `installation` table, because the process that notices is seldom the one that a run reaches.

/** Since when deliveries have been due with no run. */
const WAITING = "engine:waiting_since";
/** The same time, once the wait has been too long. */
const STALLED = "engine:stalled_since";

/** The engine is stalled when deliveries have been due for this long with no run. */
export const STALLED_AFTER_SECONDS = 60;

const NOW_SECONDS = "extract(epoch from now())::float8";

/** SQL for the seconds that a stalled engine has left deliveries waiting. It is null when the engine is not stalled. */
export const stalledSecondsSql = ({ engine }: Pick<Settings, "engine">): string =>
  engine === "embedded"
    ? "null::float8"
    : `(select ${NOW_SECONDS} - value::float8 from installation where name = '${STALLED}')`;

export async function readStalledSeconds(sql: ISql, settings: Pick<Settings, "engine">): Promise<number | null> {
  if (settings.engine === "embedded") return null;
  const [row] = await sql<{ seconds: number | null }[]>`select ${sql.unsafe(stalledSecondsSql(settings))} as seconds`;
  return row!.seconds;
}

/** Records that deliveries are due, unless an earlier time is recorded. */
export async function recordWaiting(sql: ISql): Promise<void> {
  await sql`
    insert into installation (name, value) values (${WAITING}, (${sql.unsafe(NOW_SECONDS)})::text)
    on conflict do nothing`;
}

/** Records that nothing is due. That does not end a stall, which only a run does. */
export async function recordNothingDue(sql: ISql): Promise<void> {
  await sql`delete from installation where name = ${WAITING}`;
}

export async function recordStallIfOverdue(sql: ISql): Promise<void> {
  await sql`
    insert into installation (name, value)
    select ${STALLED}, value from installation
    where case when name = ${WAITING} then ${sql.unsafe(NOW_SECONDS)} - value::float8 >= ${STALLED_AFTER_SECONDS} end
    on conflict do nothing`;
}

/** Records that the engine has started a run that forwards, which ends any wait and any stall. */
export async function recordRun(sql: ISql): Promise<void> {
  await sql`delete from installation where name in (${WAITING}, ${STALLED})`;
}
