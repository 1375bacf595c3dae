import { and, eq, isNull, lt } from "drizzle-orm";
import { DAY, later, type Clock } from "@/lib/base/clock";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Database } from "@/lib/db/client";
import { destinations } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { softDeleteDestination } from "@/lib/delivery/delete-destination";

export interface DeleteListenersDeps {
  db: Database;
  clock: Clock;
  keyring: Keyring;
}

/** How long a listener may stay disconnected. This is long enough to cover a weekend. */
const LISTENER_LIFETIME_MS = 3 * DAY;

/**
 * Deletes listeners (destinations that the CLI polls) that have been disconnected for too long. Retention never removes
 * an event with a queued delivery, so an abandoned listener would keep its events for ever.
 */
export async function deleteAbandonedListeners(deps: DeleteListenersDeps): Promise<void> {
  const { id, teamId, type, listenedAt, deletedAt } = destinations;
  const abandoned = and(
    eq(type, "listener"),
    lt(listenedAt, later(deps.clock(), -LISTENER_LIFETIME_MS)),
    isNull(deletedAt),
  );
  for (const listener of await deps.db.select({ id, teamId }).from(destinations).where(abandoned)) {
    await new TeamDb(deps.db, listener.teamId).transaction(async (tx) => {
      const stillAbandoned = await tx.find(destinations, and(eq(id, listener.id), abandoned), { lock: true });
      if (stillAbandoned) await softDeleteDestination(deps, tx, listener.id);
    });
  }
}
