import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { users } from "@/lib/db/schema";
import { parseInput } from "../input";
import { emailInput, passwordInput } from "./input";
import { consumeLink } from "./links";
import { passwordMatches } from "./password";
import { signIn } from "./sessions";
import { resetThrottle, throttle, type Caller } from "./throttle";
import { findUser, requirePasswordsAllowed, type AccountsHub } from "./user";

const input = z.object({ email: emailInput, password: passwordInput });

const wrongCredentials = () => new AppError("unauthenticated", "The address or the password is wrong.");

/**
 * Returns the token of a new session. An unknown address gets the same error as a wrong password, and takes as long.
 */
export async function signInWithPassword(hub: AccountsHub, caller: Caller, given: unknown): Promise<string> {
  requirePasswordsAllowed(hub);
  const { email, password } = parseInput(input, given);
  await throttle(hub, "signInByCaller", caller);
  await throttle(hub, "signInByCallerAndEmail", caller, email);
  await throttle(hub, "signInByEmail", email);
  const user = await findUser(hub.db, email);
  const matches = await passwordMatches(password, user?.passwordHash);
  if (!matches || !user?.passwordHash) throw wrongCredentials();
  const unchanged = and(eq(users.id, user.id), eq(users.passwordHash, user.passwordHash));
  await resetThrottle(hub, "signInByCallerAndEmail", caller, email);
  return hub.db.transaction(async (tx) => {
    // The password may have been changed while the old one was being checked.
    const [current] = await tx.select({ id: users.id }).from(users).where(unchanged).for("share");
    if (!current) throw wrongCredentials();
    return signIn(tx, user.id, hub.clock(), { method: "password" });
  });
}

/** Returns the token of a new session, or null if the link is used, expired or unknown. */
export function signInWithLink(hub: AccountsHub, token: string): Promise<string | null> {
  return hub.db.transaction(async (tx) => {
    const link = await consumeLink(tx, "sign_in", token, hub.clock());
    return link ? signIn(tx, link.userId, hub.clock(), { method: "sign-in link" }) : null;
  });
}
