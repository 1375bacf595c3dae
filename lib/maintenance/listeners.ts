import { and, eq, isNull, lt } from "drizzle-orm";
import { DAY, later } from "@/lib/base/clock";
import type { Core } from "@/lib/db/core";
import { destinations } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { softDeleteDestination } from "@/lib/delivery/delete-destination";

/** It outlasts a weekend. */
const LISTENER_LIFETIME_MS = 3 * DAY;

/** What waits for a listener is kept past its retention, so one that nobody comes back to must go. */
export async function deleteAbandonedListeners(core: Core): Promise<void> {
  const { id, teamId, listenedAt, deletedAt } = destinations;
  const abandoned = and(lt(listenedAt, later(core.clock(), -LISTENER_LIFETIME_MS)), isNull(deletedAt));
  for (const listener of await core.db.select({ id, teamId }).from(destinations).where(abandoned)) {
    await new TeamDb(core.db, listener.teamId).transaction(async (tx) => {
      const still = await tx.find(destinations, and(eq(id, listener.id), abandoned), { lock: true });
      if (still) await softDeleteDestination(core, tx, listener.id);
    });
  }
}
