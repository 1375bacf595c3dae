import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { runOn } from "@/lib/db/run";
import { destinations } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { retryNow } from "@/lib/delivery/retry-now";
import { DESTINATION_STATUSES } from "@/lib/domain/enums";
import { audit } from "../audit/record";
import { connectionCountsView, withConnectionNames } from "../connections/counts";
import { idInput } from "../input";
import { service } from "../service";
import { findDestination } from "./read";

/** Counting stops after this many queued deliveries, so that a large backlog does not make the call slow. */
const COUNT_CAP = 10_000;

export const retryView = z
  .object({
    total: z.int().describe("The number of deliveries that were waiting for a retry."),
    moreToCount: z
      .boolean()
      .describe(`True if counting stopped after ${COUNT_CAP} queued deliveries. The rest are retried too.`),
    byConnection: connectionCountsView,
    status: z
      .enum(DESTINATION_STATUSES)
      .describe("The destination's status. While it is not `active`, the deliveries are due and still wait."),
  })
  .meta({ id: "Retry" });

export type Retry = z.output<typeof retryView>;

async function countRetries(db: TeamDb, id: string): Promise<Omit<Retry, "status">> {
  const groups = await runOn(db.unscoped)<{ connectionId: string | null; queued: number; retrying: number }>(sql`
    select (select connection_id from events where id = d.event_id and d.retrying) as "connectionId",
      count(*)::int as queued, count(*) filter (where d.retrying)::int as retrying
    from (
      select delivery_id, lease from delivery_queue where destination_id = ${id} order by position limit ${COUNT_CAP + 1}
    ) q left join lateral (
      select event_id, status = 'retrying' and q.lease is null as retrying from deliveries where id = q.delivery_id limit 1
    ) d on true
    group by 1`);
  const counts = new Map(groups.flatMap(({ connectionId: id, retrying }) => (id ? [[id, retrying] as const] : [])));
  return {
    total: groups.reduce((sum, { retrying }) => sum + retrying, 0),
    moreToCount: groups.reduce((sum, { queued }) => sum + queued, 0) > COUNT_CAP,
    byConnection: await withConnectionNames(db, counts),
  };
}

export const retryDestination = service({
  role: "member",
  input: z.strictObject({
    id: idInput,
    dryRun: z.boolean().optional().describe("Counts the deliveries, and changes nothing."),
  }),
  async run({ db, hub, actor }, { id, dryRun }): Promise<Retry> {
    const { name, status } = await findDestination(db, id);
    const counted = await countRetries(db, id);
    if (dryRun) return { ...counted, status };
    await db.transaction(async (tx) => {
      await tx.update(destinations, { retryAfterAt: null }, eq(destinations.id, id));
      await retryNow(runOn(tx.unscoped), id);
      await audit(tx, actor, "destination.retried", id, { name, count: counted.total });
    });
    hub.engine.wake([id]);
    return { ...counted, status };
  },
});
