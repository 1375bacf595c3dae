import { eq } from "drizzle-orm";
import { z } from "zod";
import { HOUR } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { accountLinks, users } from "@/lib/db/schema";
import type { Mailer } from "@/lib/net/mailer";
import type { Hub } from "../context";
import { parseInput } from "../input";
import { replacePassword } from "./change-password";
import { emailInput, newPasswordInput, tokenInput } from "./input";
import { consumeLink, createLink, usableLink } from "./links";
import { hashPassword } from "./password";
import { throttle, type Caller } from "./throttle";
import { findUser, type AccountsHub } from "./user";

export const requestResetInput = z.strictObject({ email: emailInput });

async function mailLink(hub: Hub, mailer: Mailer, email: string): Promise<void> {
  const user = await findUser(hub.db, email);
  if (!user) return;
  const link = await createLink(hub, { userId: user.id, purpose: "password", lifetime: HOUR, mailed: true });
  const text = [
    "Open this link to choose a new password for your Hookyard account. It works once, for an hour.",
    link,
    "If you did not ask for it, you can ignore this email: your password has not changed.",
  ].join("\n\n");
  const sent = await mailer.send({ to: email, subject: "Reset your Hookyard password", text });
  if (!sent.ok) hub.log.error({ userId: user.id, reason: sent.error }, "a password link could not be mailed");
}

/**
 * Emails a password reset link. Everything that depends on whether the account exists runs in `afterResponse`, so that
 * not even the response time reveals it.
 */
export async function requestReset(
  hub: Hub,
  caller: Caller,
  given: unknown,
  afterResponse: (work: () => Promise<void>) => void,
): Promise<void> {
  const { mailer } = hub;
  if (!mailer) throw new AppError("conflict", "This hub sends no mail. Ask its operator for a password link.");
  const { email } = parseInput(requestResetInput, given);
  await throttle(hub, "resetByCaller", caller);
  await throttle(hub, "resetByEmail", email);
  afterResponse(() => mailLink(hub, mailer, email).catch((err) => hub.log.error({ err }, "a password reset failed")));
}

export const resetPasswordInput = z.strictObject({ token: tokenInput, password: newPasswordInput });

/**
 * Returns the email address of the account that a reset link is for. This does not consume the link, so a mail scanner
 * that opens it does no harm.
 */
export async function ownerOfPasswordLink(hub: AccountsHub, token: string): Promise<string | undefined> {
  const [owner] = await hub.db
    .select({ email: users.email })
    .from(accountLinks)
    .innerJoin(users, eq(users.id, accountLinks.userId))
    .where(usableLink("password", token, hub.clock()));
  return owner?.email;
}

const invalidLink = () => new AppError("not_found", "This link has been used or has expired. Ask for a new one.");

/** Sets the password through a reset link, and returns the token of a new session. */
export async function resetPassword(hub: AccountsHub, given: unknown): Promise<string> {
  const { token, password } = parseInput(resetPasswordInput, given);
  const email = await ownerOfPasswordLink(hub, token);
  if (!email) throw invalidLink();
  const hash = await hashPassword(password);
  const now = hub.clock();
  return hub.db.transaction(async (tx) => {
    // Lock the account before the link. Otherwise two of its links that are used concurrently would deadlock.
    await tx.select({ id: users.id }).from(users).where(eq(users.email, email)).for("no key update");
    const link = await consumeLink(tx, "password", token, now);
    if (!link) throw invalidLink();
    if (link.mailed) await tx.update(users).set({ emailVerifiedAt: now }).where(eq(users.id, link.userId));
    return replacePassword(tx, link.userId, hash, now);
  });
}
