import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { invitations, members } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { markConfirmed } from "../accounts/confirm";
import { newPasswordInput, tokenInput } from "../accounts/input";
import { hashPassword } from "../accounts/password";
import { startSession } from "../accounts/sessions";
import { actorOf, insertUser, requirePasswordsAllowed, type AccountsHub, type User } from "../accounts/user";
import { audit } from "../audit/record";
import { parseInput } from "../input";
import { lockMembers } from "../members/membership";
import { findInvitation, usableInvitation } from "./read";

export const acceptInput = z.strictObject({ token: tokenInput });
export const acceptAsNewUserInput = acceptInput.extend({ password: newPasswordInput });

function throwInvalidInvitation(): never {
  throw new AppError("not_found", "This invitation has been used, withdrawn or has expired. Ask for a new one.");
}

async function joinTeam(tx: TeamDb, user: User, token: string, now: Date): Promise<void> {
  await lockMembers(tx);
  const [invitation] = await tx.delete(invitations, usableInvitation(token, now)).returning();
  const { role, mailed } = invitation ?? throwInvalidInvitation();
  await tx.insert(members, { userId: user.id, role }).onConflictDoNothing();
  await audit(tx, actorOf(user), "member.joined", user.id, { email: user.email, role });
  if (mailed) await markConfirmed(tx.unscoped, user, now);
}

export async function acceptInvitation(hub: AccountsHub, user: User, given: unknown): Promise<{ teamId: string }> {
  const { token } = parseInput(acceptInput, given);
  const { teamId, email } = (await findInvitation(hub, token)) ?? throwInvalidInvitation();
  if (email !== user.email)
    throw new AppError("forbidden", `This invitation is for ${email}. Sign in with that address.`);
  await new TeamDb(hub.db, teamId).transaction((tx) => joinTeam(tx, user, token, hub.clock()));
  return { teamId };
}

/**
 * Creates the account and accepts the invitation, even when sign-up is closed. It never changes an existing account.
 */
export async function acceptAsNewUser(hub: AccountsHub, given: unknown): Promise<{ teamId: string; session: string }> {
  requirePasswordsAllowed(hub);
  const { token, password } = parseInput(acceptAsNewUserInput, given);
  const { teamId, email, mailed } = (await findInvitation(hub, token)) ?? throwInvalidInvitation();
  const passwordHash = await hashPassword(password);
  const now = hub.clock();
  return new TeamDb(hub.db, teamId).transaction(async (tx) => {
    const user = await insertUser(tx.unscoped, { email, passwordHash, emailVerifiedAt: mailed ? now : null });
    if (!user)
      throw new AppError("conflict", "This address has an account already. Sign in, then open the link again.");
    await joinTeam(tx, user, token, now);
    return { teamId, session: await startSession(tx.unscoped, user.id, now) };
  });
}
