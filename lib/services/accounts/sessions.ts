import { and, desc, eq, gt, ne, sql } from "drizzle-orm";
import { z } from "zod";
import { DAY, later, MINUTE } from "@/lib/base/clock";
import { notFound } from "@/lib/base/errors";
import { storable } from "@/lib/base/text";
import { hashToken, newToken } from "@/lib/crypto/tokens";
import type { Executor } from "@/lib/db/client";
import { sessions, users } from "@/lib/db/schema";
import { idInput, parseInput } from "../input";
import { auditAccount } from "./audit";
import { hasSecondFactor, type AccountsHub, type User } from "./user";

export const SESSION_LIFETIME = 30 * DAY;
/** How long the user has to enter their code after the first step of a sign-in. */
const PENDING_LIFETIME = 15 * MINUTE;
const MAX_USER_AGENT_LENGTH = 300;
const MAX_LISTED_SESSIONS = 200;

export interface SignedIn extends User {
  /** The token of the session that this request came with. */
  session: string;
  singleSignOn: boolean;
  /** Whether the account's address is confirmed. */
  confirmed: boolean;
}

export interface SessionOptions {
  singleSignOn?: boolean;
  /** Set only when this browser has already given the second factor. */
  passedSecondFactor?: boolean;
}

/**
 * Starts a session, and returns the token for the cookie. If the account has a second factor, the session is pending
 * and gives no access. Every way of signing in ends here, so none of them can skip the second factor.
 */
export async function startSession(
  db: Executor,
  userId: string,
  now: Date,
  { singleSignOn = false, passedSecondFactor = false }: SessionOptions = {},
): Promise<string> {
  const token = newToken();
  const awaitsSecondFactor = !passedSecondFactor && (await hasSecondFactor(db, userId));
  const expiresAt = later(now, awaitsSecondFactor ? PENDING_LIFETIME : SESSION_LIFETIME);
  await db.insert(sessions).values({ hash: hashToken(token), userId, expiresAt, awaitsSecondFactor, singleSignOn });
  return token;
}

/**
 * Starts the session of someone who signs in, and records that in their teams' audit logs. `method` says what they
 * showed, such as `password` or a provider's id. A first step that still needs a code has an entry of its own, so that
 * admins can see a stolen password being used.
 */
export async function signIn(
  tx: Executor,
  userId: string,
  now: Date,
  { method, ...options }: SessionOptions & { method: string },
): Promise<string> {
  const token = await startSession(tx, userId, now, options);
  const [started] = await tx
    .select({ email: users.email, pending: sessions.awaitsSecondFactor })
    .from(sessions)
    .innerJoin(users, eq(users.id, sessions.userId))
    .where(eq(sessions.hash, hashToken(token)));
  const { email, pending } = started!;
  await auditAccount(tx, { id: userId, email }, pending ? "asked_for_second_factor" : "signed_in", { method });
  return token;
}

/** Where single sign-on is the only way in, a session that was started in another way no longer counts. */
const isValid = ({ settings, clock }: AccountsHub, { pending }: { pending: boolean }) =>
  and(
    gt(sessions.expiresAt, clock()),
    eq(sessions.awaitsSecondFactor, pending),
    settings.AUTH_OIDC_ONLY ? eq(sessions.singleSignOn, true) : undefined,
  );

async function loadSession(hub: AccountsHub, token: string, state: { pending: boolean }) {
  const [row] = await hub.db
    .select()
    .from(sessions)
    .innerJoin(users, eq(users.id, sessions.userId))
    .where(and(eq(sessions.hash, hashToken(token)), isValid(hub, state)));
  if (!row) return null;
  const { id, email, emailVerifiedAt } = row.users;
  const { singleSignOn, lastUsedAt } = row.sessions;
  return { user: { id, email, session: token, singleSignOn, confirmed: emailVerifiedAt !== null }, lastUsedAt };
}

/** Returns the user of a valid session. Given the browser's `userAgent`, it also records the use, to the minute. */
export async function findSession(hub: AccountsHub, token: string, userAgent?: string): Promise<SignedIn | null> {
  const found = await loadSession(hub, token, { pending: false });
  if (!found) return null;
  const now = hub.clock();
  const recordedLately = found.lastUsedAt !== null && now < later(found.lastUsedAt, MINUTE);
  if (userAgent !== undefined && !recordedLately) {
    await hub.db
      .update(sessions)
      .set({ lastUsedAt: now, userAgent: storable(userAgent, MAX_USER_AGENT_LENGTH) })
      .where(eq(sessions.hash, hashToken(token)));
  }
  return found.user;
}

/** Returns the user of a sign-in that waits for its second factor. That user is not signed in yet. */
export async function findPendingSession(hub: AccountsHub, token: string): Promise<SignedIn | null> {
  return (await loadSession(hub, token, { pending: true }))?.user ?? null;
}

/** Returns false if the session had already ended. */
export async function endSession(db: Executor, token: string): Promise<boolean> {
  const { count } = await db.delete(sessions).where(eq(sessions.hash, hashToken(token)));
  return count > 0;
}

/** Lists the user's sessions, most recently used first. A session's id is its token's hash, which opens nothing. */
export async function listSessions(hub: AccountsHub, user: SignedIn) {
  const { hash, userAgent, createdAt, lastUsedAt } = sessions;
  const rows = await hub.db
    .select({ id: hash, userAgent, createdAt, lastUsedAt })
    .from(sessions)
    .where(and(eq(sessions.userId, user.id), isValid(hub, { pending: false })))
    .orderBy(desc(sql`coalesce(${lastUsedAt}, ${createdAt})`))
    .limit(MAX_LISTED_SESSIONS);
  return rows.map((row) => ({ ...row, current: row.id === hashToken(user.session) }));
}

export const revokeSessionInput = z.strictObject({ id: idInput });

export async function revokeSession(hub: AccountsHub, user: User, given: unknown): Promise<void> {
  const { id } = parseInput(revokeSessionInput, given);
  await hub.db.transaction(async (tx) => {
    const { count } = await tx.delete(sessions).where(and(eq(sessions.userId, user.id), eq(sessions.hash, id)));
    if (count === 0) throw notFound("session");
    await auditAccount(tx, user, "sessions_ended", { count });
  });
}

/** Ends every session of the user but the one that asks. */
export async function revokeOtherSessions(db: Executor, user: User & { session: string }): Promise<void> {
  await db.transaction(async (tx) => {
    const others = and(eq(sessions.userId, user.id), ne(sessions.hash, hashToken(user.session)));
    const { count } = await tx.delete(sessions).where(others);
    if (count > 0) await auditAccount(tx, user, "sessions_ended", { count });
  });
}
