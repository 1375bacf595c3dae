import { isNull } from "drizzle-orm";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { apiKeys, connections, destinations, invitations, members, routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { audit } from "../audit/record";
import type { Actor } from "../context";
import { service } from "../service";
import { teamRow, updateTeamRow } from "./row";

/**
 * Marks a team deleted, which ends access, receiving and forwarding. Maintenance removes its data later, in batches.
 */
export async function closeTeam(tx: TeamDb, actor: Actor, now: Date): Promise<void> {
  await updateTeamRow(tx, { deletedAt: now });
  for (const table of [members, invitations, apiKeys]) await tx.delete(table);
  for (const table of [connections, routes, destinations]) {
    await tx.update(table, { deletedAt: now }, isNull(table.deletedAt));
  }
  await audit(tx, actor, "team.deleted", tx.teamId);
}

export const deleteTeam = service({
  role: "owner",
  input: z.strictObject({ name: z.string() }),
  run: ({ db, hub, actor }, { name }) =>
    db.transaction(async (tx) => {
      const team = await teamRow(tx, { lock: true });
      if (name.trim() !== team.name.trim()) throw invalid("name", "This is not the team's name.");
      await closeTeam(tx, actor, hub.clock());
    }),
});
