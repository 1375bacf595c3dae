import { and, eq, gt } from "drizzle-orm";
import { DAY, later } from "@/lib/base/clock";
import { hashToken, newToken } from "@/lib/crypto/tokens";
import type { Executor } from "@/lib/db/client";
import { sessions, users } from "@/lib/db/schema";
import type { AccountsHub, User } from "./user";

export const SESSION_LIFETIME = 30 * DAY;

export interface SignedIn extends User {
  /** The token of the session that this request came with. */
  session: string;
}

/** Starts a session, and returns the token for the cookie. */
export async function startSession(db: Executor, userId: string, now: Date): Promise<string> {
  const token = newToken();
  await db.insert(sessions).values({ hash: hashToken(token), userId, expiresAt: later(now, SESSION_LIFETIME) });
  return token;
}

export async function findSession(hub: AccountsHub, token: string): Promise<SignedIn | null> {
  const [user] = await hub.db
    .select({ id: users.id, email: users.email })
    .from(sessions)
    .innerJoin(users, eq(users.id, sessions.userId))
    .where(and(eq(sessions.hash, hashToken(token)), gt(sessions.expiresAt, hub.clock())));
  return user ? { ...user, session: token } : null;
}

export async function endSession(db: Executor, token: string): Promise<void> {
  await db.delete(sessions).where(eq(sessions.hash, hashToken(token)));
}
