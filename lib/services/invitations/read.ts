import { and, desc, eq, gt } from "drizzle-orm";
import { z } from "zod";
import { hashToken } from "@/lib/crypto/tokens";
import type { Executor } from "@/lib/db/client";
import { invitations, teams, users } from "@/lib/db/schema";
import type { AccountsHub } from "../accounts/user";
import { service } from "../service";

export const usableInvitation = (token: string, now: Date) =>
  and(eq(invitations.hash, hashToken(token)), gt(invitations.expiresAt, now));

/**
 * Returns what the holder of an invitation link may see. This does not consume the link, so a mail scanner that opens
 * it does no harm.
 */
export async function findInvitation(hub: AccountsHub, token: string) {
  const { teamId, email, role, mailed } = invitations;
  const [found] = await hub.db
    .select({ teamId, teamName: teams.name, email, role, mailed, userId: users.id })
    .from(invitations)
    .innerJoin(teams, eq(teams.id, teamId))
    .leftJoin(users, eq(users.email, email))
    .where(usableInvitation(token, hub.clock()));
  return found;
}

export async function isInvited(db: Executor, email: string, now: Date): Promise<boolean> {
  return (await db.$count(invitations, and(eq(invitations.email, email), gt(invitations.expiresAt, now)))) > 0;
}

export const listInvitations = service({
  role: "admin",
  input: z.strictObject({}),
  async run({ db, hub }) {
    const { id, email, role, expiresAt } = invitations;
    const rows = await db.select({ id, email, role, expiresAt }, invitations).orderBy(desc(id));
    return rows.map((row) => ({ ...row, expired: row.expiresAt <= hub.clock() }));
  },
});
