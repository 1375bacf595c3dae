import { and, eq, isNotNull, lt, sql } from "drizzle-orm";
import { later, SECOND, type Clock } from "@/lib/base/clock";
import { stepEach } from "@/lib/base/loop";
import type { Database } from "@/lib/db/client";
import { destinations, events, payloadQueue, storageChanges, teams } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { cancelWaiting } from "@/lib/delivery/queue";
import { eraseEvents } from "./erase";
import { PRUNE_STEP } from "./prune";

export interface PurgeTeamsDeps {
  db: Database;
  clock: Clock;
}

/** A deleted team's row stays this long, so that requests in flight at its deletion are stored or refused first. */
const IN_FLIGHT_GRACE_MS = 60 * SECOND;

/** Deletes the team if it was marked as deleted before `cutoff`, and then its rows that no foreign key removes. */
async function deleteTeamRow(tx: TeamDb, cutoff: Date): Promise<void> {
  const { count } = await tx.unscoped.delete(teams).where(and(eq(teams.id, tx.teamId), lt(teams.deletedAt, cutoff)));
  if (count === 0) return;
  await tx.delete(payloadQueue);
  await tx.delete(storageChanges);
}

/**
 * Erases one batch of each deleted team's events. Once a team has none left, deletes it with everything else that it
 * owns. Returns true if there is more to do.
 */
export async function purgeDeletedTeams({ db, clock }: PurgeTeamsDeps): Promise<boolean> {
  let more = false;
  for (const { id } of await db.select({ id: teams.id }).from(teams).where(isNotNull(teams.deletedAt))) {
    await new TeamDb(db, id).transaction(async (tx) => {
      const batch = await tx.select({ id: events.id }, events).orderBy(events.id).limit(PRUNE_STEP);
      await eraseEvents(
        tx,
        batch.map((event) => event.id),
      );
      if (batch.length === PRUNE_STEP) more = true;
      else await deleteTeamRow(tx, later(clock(), -IN_FLIGHT_GRACE_MS));
    });
  }
  return more;
}

/**
 * Cancels deliveries that are still queued for deleted destinations: the rest of a backlog that was too large to cancel
 * at once, and any that another process routed there in the second after the deletion.
 */
export async function cancelDeliveriesOfDeletedDestinations({ db }: { db: Database }): Promise<boolean> {
  const hasQueuedDeliveries = sql`exists (select from delivery_queue where destination_id = destinations.id offset 0)`;
  const deleted = await db
    .select({ id: destinations.id, teamId: destinations.teamId })
    .from(destinations)
    .where(and(isNotNull(destinations.deletedAt), hasQueuedDeliveries));
  return stepEach(
    deleted,
    async ({ id, teamId }) => (await cancelWaiting(new TeamDb(db, teamId), { destinationId: id })) > 0,
  );
}
