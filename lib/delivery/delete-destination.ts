import { eq, isNull } from "drizzle-orm";
import type { Core } from "@/lib/db/core";
import { destinations, replays, routes, type DestinationConfig } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { cancelWaiting } from "./queue";
import { cancelReplay } from "./replay";

/**
 * Deletes a destination whose lock the caller holds, with its secrets, its routes and all that it is owed.
 * The row stays, with its name and target, so that the history can still say where an event went.
 */
export async function softDeleteDestination({ keyring, clock }: Core, tx: TeamDb, id: string): Promise<void> {
  const deletedAt = clock();
  await tx.update(
    destinations,
    {
      deletedAt,
      sealedConfig: keyring.seal(JSON.stringify({ fields: {} } satisfies DestinationConfig)),
      sealedSecret: keyring.seal(""),
      sealedPreviousSecret: null,
      previousSecretExpiresAt: null,
      receivesAlerts: false,
      probeAt: null,
    },
    eq(destinations.id, id),
  );
  await tx.update(routes, { deletedAt }, eq(routes.destinationId, id), isNull(routes.deletedAt));
  const running = await tx.select(
    { id: replays.id },
    replays,
    eq(replays.destinationId, id),
    eq(replays.status, "running"),
  );
  // First, since cancelling a replay gives its deliveries back their earlier status, which may be a waiting one.
  for (const replay of running) await cancelReplay(tx, replay.id);
  await cancelWaiting(tx, { destinationId: id });
}
