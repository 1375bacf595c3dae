import { and, eq, isNull } from "drizzle-orm";
import { newId } from "@/lib/base/ids";
import type { Channel, Move } from "@/lib/channels";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Database } from "@/lib/db/client";
import { auditEntries, destinations, type DestinationConfig } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import type { UnsealedDestination } from "./unseal-destination";

export interface SaveMoveDeps {
  db: Database;
  keyring: Keyring;
}

/**
 * Saves the fields that a channel's service has changed, with an audit entry that tells the team. Nothing is saved if
 * a user or another attempt has changed those fields since this attempt read them.
 */
export function saveMove(deps: SaveMoveDeps, destination: UnsealedDestination, channel: Channel, move: Move) {
  const { id, teamId } = destination;
  const names = Object.keys(move.fields);
  return new TeamDb(deps.db, teamId).transaction(async (tx) => {
    const row = await tx.find(destinations, and(eq(destinations.id, id), isNull(destinations.deletedAt)), {
      lock: true,
    });
    if (!row) return;
    const config = JSON.parse(deps.keyring.open(row.sealedConfig)) as DestinationConfig;
    if (names.some((name) => config.fields[name] !== destination.fields[name])) return;
    const fields = { ...config.fields, ...move.fields };
    const target = channel.describeTarget(fields);
    const sealedConfig = deps.keyring.seal(JSON.stringify({ ...config, fields }));
    await tx.update(destinations, { target, sealedConfig }, eq(destinations.id, id));
    await tx.insert(auditEntries, {
      id: newId("aud"),
      actorId: "hookyard",
      actorName: "Hookyard",
      action: "destination.updated",
      subjectId: id,
      detail: { name: row.name, fields: names, target, reason: move.reason },
    });
  });
}
