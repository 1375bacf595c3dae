import { and, eq, isNotNull, lt, sql } from "drizzle-orm";
import { later, SECOND } from "@/lib/base/clock";
import { stepEach } from "@/lib/base/loop";
import type { Core } from "@/lib/db/core";
import { destinations, events, teams } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { cancelWaiting } from "@/lib/delivery/queue";
import { eraseEvents } from "./erase";
import { PRUNE_STEP } from "./retention";

/** A request that was being read when its team was deleted is stored or refused within this time. */
const SETTLING_MS = 60 * SECOND;

/** Removes a deleted team's events in small steps, and then the team with all else that it owns. */
export async function purgeDeletedTeams({ db, clock }: Core): Promise<boolean> {
  let more = false;
  for (const { id } of await db.select({ id: teams.id }).from(teams).where(isNotNull(teams.deletedAt))) {
    await new TeamDb(db, id).transaction(async (tx) => {
      const some = await tx.select({ id: events.id }, events).orderBy(events.id).limit(PRUNE_STEP);
      await eraseEvents(
        tx,
        some.map((event) => event.id),
      );
      if (some.length === PRUNE_STEP) more = true;
      else
        await tx.unscoped.delete(teams).where(and(eq(teams.id, id), lt(teams.deletedAt, later(clock(), -SETTLING_MS))));
    });
  }
  return more;
}

/** The rest of a large backlog, and what another process routed there in the second after the deletion. */
export async function cancelDeliveriesOfDeletedDestinations({ db }: Core): Promise<boolean> {
  const owed = sql`exists (select from delivery_queue where destination_id = destinations.id offset 0)`;
  const deleted = await db
    .select({ id: destinations.id, teamId: destinations.teamId })
    .from(destinations)
    .where(and(isNotNull(destinations.deletedAt), owed));
  return stepEach(
    deleted,
    async ({ id, teamId }) => (await cancelWaiting(new TeamDb(db, teamId), { destinationId: id })) > 0,
  );
}
