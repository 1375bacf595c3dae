import { and, arrayContains, eq, isNull, lt, sql } from "drizzle-orm";
import { z } from "zod";
import { AppError, invalid } from "@/lib/base/errors";
import type { Executor } from "@/lib/db/client";
import { secondFactors, sessions } from "@/lib/db/schema";
import type { Hub } from "../context";
import { parseInput } from "../input";
import { auditAccount } from "./audit";
import { confirmPassword } from "./change-password";
import { passwordInput } from "./input";
import { hashRecoveryCode, newRecoveryCodes, newTotpSecret, stepOfCode, totpUri } from "./one-time-codes";
import { endSession, findPendingSession, revokeOtherSessions, signIn } from "./sessions";
import { resetThrottle, throttle } from "./throttle";
import { hasSecondFactor, OPERATOR, requireUserByEmail, type AccountsHub, type User } from "./user";

export type SecondFactorDeps = AccountsHub & Pick<Hub, "keyring">;

export const beginSecondFactorInput = z.strictObject({ password: passwordInput.optional() });
export const codeInput = z.strictObject({ code: z.string().trim().min(1, "must not be empty").max(64, "is too long") });

const ofUser = (user: User) => eq(secondFactors.userId, user.id);

/** Uses up a code from the app, or a recovery code. The row is locked, so of two callers with one code only one passes. */
async function consumeCode(hub: SecondFactorDeps, tx: Executor, user: User, code: string): Promise<void> {
  const [factor] = await tx.select().from(secondFactors).where(ofUser(user)).for("update");
  if (!factor) throw new AppError("conflict", "This account has no second factor. Reload the page.");
  const step = stepOfCode(hub.keyring.open(factor.sealedSecret), code, hub.clock());
  if (step !== null) {
    const unused = and(ofUser(user), lt(secondFactors.lastStep, step));
    const { count } = await tx.update(secondFactors).set({ lastStep: step }).where(unused);
    if (count === 0) throw invalid("code", "This code has been used. Wait for your app to show the next one.");
    return;
  }
  const hash = hashRecoveryCode(code);
  const [left] = await tx
    .update(secondFactors)
    .set({ recoveryHashes: sql`array_remove(${secondFactors.recoveryHashes}, ${hash})` })
    .where(and(ofUser(user), arrayContains(secondFactors.recoveryHashes, [hash])))
    .returning();
  if (!left) throw invalid("code", "This code is wrong. Check it, and that your device's clock is right.");
  await auditAccount(tx, user, "recovery_code_used", { left: left.recoveryHashes.length });
}

/**
 * Runs `work` in the transaction that uses up the given code. Tries are counted for the account, so that starting
 * another sign-in gives no more of them.
 */
async function withCode<Value>(
  hub: SecondFactorDeps,
  user: User,
  given: unknown,
  work: (tx: Executor) => Promise<Value>,
): Promise<Value> {
  const { code } = parseInput(codeInput, given);
  await throttle(hub, "codeByUser", user.id);
  await throttle(hub, "codeByUserDaily", user.id);
  const value = await hub.db.transaction(async (tx) => {
    await consumeCode(hub, tx, user, code);
    return work(tx);
  });
  await resetCodeLimits(hub, user);
  return value;
}

async function resetCodeLimits(hub: AccountsHub, user: User): Promise<void> {
  await resetThrottle(hub, "codeByUser", user.id);
  await resetThrottle(hub, "codeByUserDaily", user.id);
}

async function replaceRecoveryCodes(tx: Executor, user: User): Promise<{ recoveryCodes: string[] }> {
  const recoveryCodes = newRecoveryCodes();
  await tx
    .update(secondFactors)
    .set({ recoveryHashes: recoveryCodes.map(hashRecoveryCode) })
    .where(ofUser(user));
  return { recoveryCodes };
}

const alreadyOn = () => new AppError("conflict", "This account has a second factor. Turn it off to set up another.");

/** Makes the secret for an authenticator app. It protects nothing until `enableSecondFactor` has seen a code from it. */
export async function beginSecondFactor(hub: SecondFactorDeps, user: User, given: unknown) {
  const { password } = parseInput(beginSecondFactorInput, given);
  await confirmPassword(hub, user, "password", password);
  const secret = newTotpSecret();
  const sealedSecret = hub.keyring.seal(secret);
  const { count } = await hub.db
    .insert(secondFactors)
    .values({ userId: user.id, sealedSecret })
    .onConflictDoUpdate({
      target: secondFactors.userId,
      set: { sealedSecret },
      setWhere: isNull(secondFactors.enabledAt),
    });
  if (count === 0) throw alreadyOn();
  return { secret, uri: totpUri(secret, `${user.email} at ${new URL(hub.settings.APP_URL).hostname}`) };
}

/** Turns the second factor on, and ends the account's other sessions, which never gave a code. */
export function enableSecondFactor(hub: SecondFactorDeps, user: User & { session: string }, given: unknown) {
  return withCode(hub, user, given, async (tx) => {
    if (await hasSecondFactor(tx, user.id)) throw alreadyOn();
    await tx.update(secondFactors).set({ enabledAt: hub.clock() }).where(ofUser(user));
    await auditAccount(tx, user, "second_factor_enabled");
    await revokeOtherSessions(tx, user);
    return replaceRecoveryCodes(tx, user);
  });
}

export function renewRecoveryCodes(hub: SecondFactorDeps, user: User, given: unknown) {
  return withCode(hub, user, given, async (tx) => {
    await auditAccount(tx, user, "recovery_codes_renewed");
    return replaceRecoveryCodes(tx, user);
  });
}

export function disableSecondFactor(hub: SecondFactorDeps, user: User, given: unknown): Promise<void> {
  return withCode(hub, user, given, async (tx) => {
    await tx.delete(secondFactors).where(ofUser(user));
    await auditAccount(tx, user, "second_factor_disabled");
  });
}

/** Finishes a pending sign-in, and returns the token of a new session. The pending one's token stops working. */
export async function finishSignIn(hub: SecondFactorDeps, pendingToken: string | null, given: unknown) {
  const expired = () => new AppError("unauthenticated", "This sign-in has expired. Reload the page and start again.");
  const user = pendingToken && (await findPendingSession(hub, pendingToken));
  if (!user) throw expired();
  return withCode(hub, user, given, async (tx) => {
    if (!(await endSession(tx, user.session))) throw expired();
    const options = { singleSignOn: user.singleSignOn, passedSecondFactor: true, method: "second factor" };
    return signIn(tx, user.id, hub.clock(), options);
  });
}

/** For the operator, when someone has lost both their app and their recovery codes. It also ends all their sessions. */
export async function clearSecondFactor(hub: AccountsHub, email: string): Promise<void> {
  const user = await requireUserByEmail(hub.db, email);
  await hub.db.transaction(async (tx) => {
    if (!(await hasSecondFactor(tx, user.id))) throw new AppError("conflict", "This account has no second factor.");
    await tx.delete(secondFactors).where(ofUser(user));
    await tx.delete(sessions).where(eq(sessions.userId, user.id));
    await auditAccount(tx, user, "second_factor_cleared", {}, OPERATOR);
  });
  await resetCodeLimits(hub, user);
}
