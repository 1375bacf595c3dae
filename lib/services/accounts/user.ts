import { and, eq, isNotNull } from "drizzle-orm";
import { AppError } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import type { Executor } from "@/lib/db/client";
import { secondFactors, users } from "@/lib/db/schema";
import type { Actor, Hub } from "../context";
import { parseInput } from "../input";
import { emailInput } from "./input";

/** The fields of the hub that the account services use. */
export type AccountsHub = Pick<Hub, "db" | "settings" | "clock">;

export type UserRow = typeof users.$inferSelect;

export interface User {
  id: string;
  email: string;
}

export const actorOf = (user: User): Actor => ({ id: user.id, name: user.email });

export const OPERATOR: Actor = { id: "operator", name: "The operator" };

/**
 * Whether someone holds the account without having shown that its address is theirs. Anyone can sign up with any
 * address, so such an account must gain nothing through its address. An unconfirmed account without a password was made
 * by the operator, and nobody holds it yet.
 */
export const isUnproven = (user: UserRow): boolean => user.emailVerifiedAt === null && user.passwordHash !== null;

export async function hasSecondFactor(db: Executor, userId: string): Promise<boolean> {
  const enabled = and(eq(secondFactors.userId, userId), isNotNull(secondFactors.enabledAt));
  return (await db.$count(secondFactors, enabled)) > 0;
}

/** Throws on a hub where single sign-on is the only way in. Call it before anything that takes or sets a password. */
export function requirePasswordsAllowed({ settings }: Pick<AccountsHub, "settings">): void {
  if (settings.AUTH_OIDC_ONLY) throw new AppError("forbidden", "This hub takes only single sign-on, and no passwords.");
}

export async function findUser(db: Executor, email: string): Promise<UserRow | undefined> {
  const [user] = await db.select().from(users).where(eq(users.email, email));
  return user;
}

/** Only for the operator's commands, because the error reveals whether an address has an account. */
export async function requireUserByEmail(db: Executor, email: string): Promise<UserRow> {
  const user = await findUser(db, parseInput(emailInput, email));
  if (!user) throw new AppError("not_found", "No account has this address.");
  return user;
}

/** Returns undefined if the address already has an account. */
export async function insertUser(
  db: Executor,
  values: Omit<typeof users.$inferInsert, "id">,
): Promise<UserRow | undefined> {
  const [user] = await db
    .insert(users)
    .values({ id: newId("usr"), ...values })
    .onConflictDoNothing()
    .returning();
  return user;
}
