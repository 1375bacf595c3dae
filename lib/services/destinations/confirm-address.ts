import { and, eq, isNull } from "drizzle-orm";
import { isId } from "@/lib/base/ids";
import { hashToken } from "@/lib/crypto/tokens";
import { destinations, teams } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { audit } from "../audit/record";
import type { Hub } from "../context";
import { hasExpired } from "./confirmation";

/** The parts of the link in a confirmation email. Whoever has the link can confirm, without an account. */
interface ConfirmationLink {
  id: string;
  token: string;
}

const matchesLink = ({ id, token }: ConfirmationLink) =>
  and(eq(destinations.id, id), eq(destinations.confirmationHash, hashToken(token)), isNull(destinations.deletedAt));

/**
 * Returns the team and address that a link would confirm, or undefined if the link is wrong, used, replaced or expired.
 */
export async function findConfirmation(hub: Hub, link: ConfirmationLink) {
  if (!isId("dst", link.id) || hasExpired(link.token, hub.clock())) return undefined;
  const [found] = await hub.db
    .select({ teamId: teams.id, teamName: teams.name, address: destinations.target })
    .from(destinations)
    .innerJoin(teams, eq(teams.id, destinations.teamId))
    .where(and(matchesLink(link), isNull(teams.deletedAt)));
  return found;
}

/** Confirms the address, so that its waiting deliveries are sent. Returns false if the link is not valid. */
export async function confirmAddress(hub: Hub, link: ConfirmationLink): Promise<boolean> {
  const found = await findConfirmation(hub, link);
  if (!found) return false;
  const confirmed = await new TeamDb(hub.db, found.teamId).transaction(async (tx) => {
    const [row] = await tx.update(destinations, { confirmationHash: null }, matchesLink(link)).returning();
    if (row) await audit(tx, { id: row.id, name: row.target }, "destination.confirmed", row.id, { name: row.name });
    return row !== undefined;
  });
  if (confirmed) hub.engine.wake([link.id]);
  return confirmed;
}
