import { and, eq, gt } from "drizzle-orm";
import { DAY, later } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { hashToken, newToken } from "@/lib/crypto/tokens";
import type { Executor } from "@/lib/db/client";
import { accountLinks, users } from "@/lib/db/schema";
import { hasSecondFactor, isUnproven, requirePasswordsAllowed, requireUserByEmail, type AccountsHub } from "./user";

export type LinkPurpose = (typeof accountLinks.$inferSelect)["purpose"];

const PAGES: Record<LinkPurpose, string> = {
  password: "reset-password",
  sign_in: "sign-in",
  confirm: "confirm-account",
};

/**
 * Creates a single-use link, and returns its URL. Only the token's hash is stored.
 */
export async function createLink(
  { db, settings, clock }: Omit<AccountsHub, "db"> & { db: Executor },
  link: { userId: string; purpose: LinkPurpose; lifetime: number; mailed?: boolean },
): Promise<string> {
  const { userId, purpose, lifetime, mailed = false } = link;
  const token = newToken();
  const expiresAt = later(clock(), lifetime);
  await db.insert(accountLinks).values({ hash: hashToken(token), userId, purpose, mailed, expiresAt });
  return `${settings.APP_URL}/${PAGES[purpose]}/${token}`;
}

export const usableLink = (purpose: LinkPurpose, token: string, now: Date) =>
  and(eq(accountLinks.hash, hashToken(token)), eq(accountLinks.purpose, purpose), gt(accountLinks.expiresAt, now));

/**
 * Returns what the holder of a link may see of its account. This does not consume the link, so a mail scanner that
 * opens it does no harm.
 */
export async function findLink(hub: AccountsHub, purpose: LinkPurpose, token: string) {
  const [found] = await hub.db
    .select({ user: users, mailed: accountLinks.mailed })
    .from(accountLinks)
    .innerJoin(users, eq(users.id, accountLinks.userId))
    .where(usableLink(purpose, token, hub.clock()));
  if (!found) return undefined;
  const { user, mailed } = found;
  const { id, email, createdAt } = user;
  const secondFactor = await hasSecondFactor(hub.db, id);
  return { id, email, createdAt, mailed, unproven: isUnproven(user), secondFactor };
}

export const invalidLink = () =>
  new AppError("not_found", "This link has been used or has expired. Ask for a new one.");

/** Deletes a valid link and returns its row. If it is used twice concurrently, only one caller gets the row. */
export async function consumeLink(db: Executor, purpose: LinkPurpose, token: string, now: Date) {
  const [link] = await db
    .delete(accountLinks)
    .where(usableLink(purpose, token, now))
    .returning();
  return link;
}

/** Creates a password reset link for the operator to pass on. It works once, and expires after a day. */
export async function createResetLink(hub: AccountsHub, email: string): Promise<string> {
  requirePasswordsAllowed(hub);
  const user = await requireUserByEmail(hub.db, email);
  return createLink(hub, { userId: user.id, purpose: "password", lifetime: DAY });
}

/** Creates a link that signs the account in without a password. It works once, and expires after a day. */
export async function createSignInLink(hub: AccountsHub, email: string): Promise<string> {
  const user = await requireUserByEmail(hub.db, email);
  return createLink(hub, { userId: user.id, purpose: "sign_in", lifetime: DAY });
}
