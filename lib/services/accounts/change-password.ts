import { eq } from "drizzle-orm";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { Executor } from "@/lib/db/client";
import { accountLinks, sessions, users } from "@/lib/db/schema";
import { parseInput } from "../input";
import { auditAccount } from "./audit";
import { newPasswordInput, passwordInput } from "./input";
import { hashPassword, passwordMatches } from "./password";
import { startSession } from "./sessions";
import { resetThrottle, throttle } from "./throttle";
import { findUser, requirePasswordsAllowed, type AccountsHub, type User } from "./user";

/**
 * Checks the user's password before an action for which a signed-in browser alone must not be enough. An account
 * created through GitHub or Google may have no password, and then passes, as does everyone on a hub without passwords.
 */
export async function confirmPassword(hub: AccountsHub, user: User, field: string, password = ""): Promise<void> {
  const hash = (await findUser(hub.db, user.email))?.passwordHash;
  if (hash === null || hub.settings.AUTH_OIDC_ONLY) return;
  await throttle(hub, "passwordByUser", user.id);
  if (!(await passwordMatches(password, hash))) throw invalid(field, "This is not your password.");
  await resetThrottle(hub, "passwordByUser", user.id);
}

/**
 * Sets the password, and ends all the account's sessions and links. That includes the caller's session, since its
 * cookie may have been copied.
 */
export async function replacePassword(tx: Executor, userId: string, passwordHash: string | null): Promise<void> {
  await tx.update(users).set({ passwordHash }).where(eq(users.id, userId));
  await tx.delete(accountLinks).where(eq(accountLinks.userId, userId));
  await tx.delete(sessions).where(eq(sessions.userId, userId));
}

export const changePasswordInput = z.strictObject({
  currentPassword: passwordInput.optional(),
  newPassword: newPasswordInput,
});

/** Changes the password and ends all the account's sessions. Returns the token of a new session. */
export async function changePassword(hub: AccountsHub, user: User, given: unknown): Promise<string> {
  requirePasswordsAllowed(hub);
  const { currentPassword, newPassword } = parseInput(changePasswordInput, given);
  await confirmPassword(hub, user, "currentPassword", currentPassword);
  const hash = await hashPassword(newPassword);
  return hub.db.transaction(async (tx) => {
    await replacePassword(tx, user.id, hash);
    await auditAccount(tx, user, "password_changed");
    return startSession(tx, user.id, hub.clock(), { passedSecondFactor: true });
  });
}
