import { eq } from "drizzle-orm";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { Executor } from "@/lib/db/client";
import { identities, secondFactors, users } from "@/lib/db/schema";
import { parseInput } from "../input";
import { recordDeparture, revokeInvitationsBy } from "../members/membership";
import { auditAccount, teamDbsOf } from "./audit";
import { replacePassword } from "./change-password";
import { markConfirmed } from "./confirm";
import { newPasswordInput, tokenInput } from "./input";
import { consumeLink, findLink, invalidLink } from "./links";
import { hashPassword } from "./password";
import { signIn } from "./sessions";
import { insertUser, isUnproven, requirePasswordsAllowed, type AccountsHub, type User } from "./user";

// What the holder of a password link or a confirmation link can do without knowing the account's password.

export const takeBackInput = z.strictObject({
  token: tokenInput,
  password: newPasswordInput.optional(),
  /** For an unconfirmed account: `keep` if the link's holder created it, and `replace` if someone else did. */
  account: z.enum(["keep", "replace"], "must be keep or replace").optional(),
});

/** Someone else may have held the account, so its invitations end, and its teams' admins review what it made. */
async function flagInTeams(tx: Executor, user: User): Promise<void> {
  for (const team of await teamDbsOf(tx, user.id)) {
    await revokeInvitationsBy(team, user.id);
    await recordDeparture(team, user, "address_taken_back");
  }
}

/**
 * Gives the address to a new account that has nothing of the old one. The old one loses every way of signing in. It is
 * kept under an address that cannot exist, so that its teams keep an owner and go on receiving their events.
 */
async function replaceAccount(tx: Executor, old: User): Promise<User> {
  await auditAccount(tx, old, "address_taken_back");
  await replacePassword(tx, old.id, null);
  await tx.delete(identities).where(eq(identities.userId, old.id));
  await tx.delete(secondFactors).where(eq(secondFactors.userId, old.id));
  await tx
    .update(users)
    .set({ email: `${old.id}@closed.invalid` })
    .where(eq(users.id, old.id));
  return (await insertUser(tx, { email: old.email }))!;
}

/**
 * Gives an account to the holder of its link, and ends all its sessions. Returns the token of a new session, or null on
 * a hub without passwords, where the user goes on to single sign-on.
 */
export async function takeBack(hub: AccountsHub, purpose: "password" | "confirm", given: unknown) {
  const { token, password, account } = parseInput(takeBackInput, given);
  if (purpose === "password" || password !== undefined) requirePasswordsAllowed(hub);
  if (password === undefined && !hub.settings.AUTH_OIDC_ONLY) throw invalid("password", "password is required.");
  const found = await findLink(hub, purpose, token);
  if (!found) throw invalidLink();
  const hash = password === undefined ? null : await hashPassword(password);
  const now = hub.clock();
  return hub.db.transaction(async (tx) => {
    // Lock the account before the link. Otherwise two of its links that are used concurrently would deadlock.
    const [old] = await tx.select().from(users).where(eq(users.id, found.id)).for("update");
    const link = await consumeLink(tx, purpose, token, now);
    if (!old || !link) throw invalidLink();
    const provesAddress = link.mailed || purpose === "confirm";
    const unproven = isUnproven(old);
    if (unproven && provesAddress && !account) throw invalid("account", "Say whether you created this account.");
    const replaces = unproven && account === "replace";
    if (replaces || (unproven && provesAddress)) await flagInTeams(tx, old);
    const user = replaces ? await replaceAccount(tx, old) : old;
    await replacePassword(tx, user.id, hash);
    if (old.passwordHash) await auditAccount(tx, user, "password_reset");
    if (provesAddress) await markConfirmed(tx, user, now);
    return hash === null ? null : signIn(tx, user.id, now, { method: `${purpose} link` });
  });
}
