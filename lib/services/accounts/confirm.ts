import { and, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import { DAY } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import type { Executor } from "@/lib/db/client";
import { accountLinks, users } from "@/lib/db/schema";
import type { Hub } from "../context";
import { parseInput } from "../input";
import { auditAccount } from "./audit";
import { tokenInput } from "./input";
import { consumeLink, createLink, invalidLink } from "./links";
import { throttle } from "./throttle";
import { findUser, type AccountsHub, type User } from "./user";

/** Records that the account's holder has shown the address to be theirs. */
export async function markConfirmed(tx: Executor, user: User, now: Date): Promise<void> {
  const { count } = await tx
    .update(users)
    .set({ emailVerifiedAt: now })
    .where(and(eq(users.id, user.id), isNull(users.emailVerifiedAt)));
  if (count === 0) return;
  await tx.delete(accountLinks).where(and(eq(accountLinks.userId, user.id), eq(accountLinks.purpose, "confirm")));
  await auditAccount(tx, user, "address_confirmed");
}

export async function mailConfirmation(hub: AccountsHub & Pick<Hub, "mailer">, user: User): Promise<void> {
  if (!hub.mailer) throw new AppError("conflict", "This hub sends no mail, so it cannot confirm an address.");
  if ((await findUser(hub.db, user.email))?.emailVerifiedAt) {
    throw new AppError("conflict", "Your address is confirmed already.");
  }
  await throttle(hub, "confirmationByEmail", user.email);
  const link = await createLink(hub, { userId: user.id, purpose: "confirm", lifetime: DAY, mailed: true });
  const text = [
    "Open this link to confirm the address of your Hookyard account. It works once, for a day.",
    link,
    "If you did not create an account, someone else used your address. The same link lets you take it back.",
  ].join("\n\n");
  const sent = await hub.mailer.send({ to: user.email, subject: "Confirm your address for Hookyard", text });
  if (!sent.ok) throw new AppError("unavailable", `The link could not be mailed. ${sent.error}`);
}

export const confirmAddressInput = z.strictObject({ token: tokenInput });

/**
 * Confirms the address. This takes both the link and a session of the account. With the link alone, the address's owner
 * could be led to confirm an account whose password belongs to someone else.
 */
export async function confirmAddress(hub: AccountsHub, user: User, given: unknown): Promise<void> {
  const { token } = parseInput(confirmAddressInput, given);
  await hub.db.transaction(async (tx) => {
    // The account is locked before the link, in the same order as when a link resets its password.
    await tx.select({ id: users.id }).from(users).where(eq(users.id, user.id)).for("no key update");
    const link = await consumeLink(tx, "confirm", token, hub.clock());
    if (link?.userId !== user.id) throw invalidLink();
    await markConfirmed(tx, user, hub.clock());
  });
}
