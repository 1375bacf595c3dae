import { eq, isNull } from "drizzle-orm";
import type { Clock } from "@/lib/base/clock";
import type { Keyring } from "@/lib/crypto/keyring";
import { destinations, replays, routes, type DestinationConfig } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { cancelWaiting } from "./queue";
import { cancelReplay } from "./replay";

export interface DeleteDestinationDeps {
  keyring: Keyring;
  clock: Clock;
}

/**
 * Marks a destination as deleted, erases its secrets, deletes its routes and cancels its waiting deliveries. The caller
 * must hold its lock. The row keeps its name and target, so that the history can still say where an event went.
 */
export async function softDeleteDestination(
  { keyring, clock }: DeleteDestinationDeps,
  tx: TeamDb,
  id: string,
): Promise<void> {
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
  // Replays are cancelled first, because that restores their deliveries' earlier status, which may be a waiting one.
  for (const replay of running) await cancelReplay(tx, replay.id);
  await cancelWaiting(tx, { destinationId: id });
}
