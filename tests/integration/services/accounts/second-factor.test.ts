import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { HOUR } from "@/lib/base/clock";
import { rateLimits, secondFactors } from "@/lib/db/schema";
import { changePassword } from "@/lib/services/accounts/change-password";
import { markConfirmed } from "@/lib/services/accounts/confirm";
import { signInWithIdentity } from "@/lib/services/accounts/identity";
import { createResetLink, createSignInLink } from "@/lib/services/accounts/links";
import { resetPassword } from "@/lib/services/accounts/reset-password";
import {
  beginSecondFactor,
  clearSecondFactor,
  disableSecondFactor,
  enableSecondFactor,
  finishSignIn,
  renewRecoveryCodes,
} from "@/lib/services/accounts/second-factor";
import {
  findSession,
  listSessions,
  revokeOtherSessions,
  revokeSession,
  startSession,
} from "@/lib/services/accounts/sessions";
import { signInWithLink, signInWithPassword } from "@/lib/services/accounts/sign-in";
import { listAudit } from "@/lib/services/audit/list";
import { lacksRequiredSecondFactor, setSecondFactorRule } from "@/lib/services/teams/second-factor";
import { useHub } from "@/tests/support/hub";
import { PASSWORD, tokenIn } from "@/tests/support/logins";
import { hubLater, newMember, newOwner, newUser } from "@/tests/support/people";
import { totp } from "@/tests/support/totp";

// The clock stands still, so that no test crosses into the next code's 30 seconds.
const NOW = Date.now();
const t = useHub({}, { started: false, overrides: { clock: () => new Date(NOW) } });

/** Turns the second factor on with the previous step's code, so that the current and the next are still unused. */
async function enrol(user) {
  const { secret } = await beginSecondFactor(t.hub, user, { password: PASSWORD });
  const { recoveryCodes } = await enableSecondFactor(t.hub, user, { code: totp(secret, NOW - 30_000) });
  return { ...user, secret, recoveryCodes, code: totp(secret, NOW) };
}

const pending = (user) => startSession(t.hub.db, user.id, t.hub.clock());
const signInWith = async (user, code) => findSession(t.hub, await finishSignIn(t.hub, await pending(user), { code }));
const accountLog = async ({ context }) =>
  (await listAudit(context, { topic: "accounts" })).data.map(({ action }) => action).reverse();

test("setting it up needs the password and a code, ends other sessions, and stores nothing in the clear", async () => {
  const owner = await newOwner(t.hub);
  await expect(beginSecondFactor(t.hub, owner, { password: "a guess" })).rejects.toMatchObject({ field: "password" });
  await beginSecondFactor(t.hub, owner, { password: PASSWORD });
  await expect(enableSecondFactor(t.hub, owner, { code: "12345" })).rejects.toMatchObject({ field: "code" });
  const other = await pending(owner);
  expect(await findSession(t.hub, other)).not.toBeNull();

  const { secret, recoveryCodes } = await enrol(owner);
  expect(await findSession(t.hub, other)).toBeNull();
  expect(await findSession(t.hub, owner.session)).not.toBeNull();
  const stored = JSON.stringify(await t.hub.db.select().from(secondFactors));
  for (const value of [secret, recoveryCodes[0].replaceAll("-", "")]) expect(stored).not.toContain(value);
  await expect(beginSecondFactor(t.hub, owner, { password: PASSWORD })).rejects.toMatchObject({ code: "conflict" });
  expect(await accountLog(owner)).toEqual(["account.second_factor_enabled", "account.sessions_ended"]);
});

test("no way of signing in gets round it", async () => {
  const user = await enrol(await newUser(t.hub, { emailVerifiedAt: new Date() }));
  const { email } = user;
  const byIdentity = (provider) => async () =>
    (await signInWithIdentity(t.hub, { provider, subject: randomUUID(), verifiedEmail: email })).session;
  const ways = [
    () => signInWithPassword(t.hub, null, { email, password: PASSWORD }),
    async () => signInWithLink(t.hub, tokenIn(await createSignInLink(t.hub, email))),
    async () =>
      resetPassword(t.hub, {
        token: tokenIn(await createResetLink(t.hub, email)),
        password: PASSWORD,
        account: "replace",
      }),
    byIdentity("github"),
    byIdentity("oidc"),
  ];
  for (const [index, way] of ways.entries()) {
    const token = await way();
    expect(await findSession(t.hub, token)).toBeNull();
    const session = await finishSignIn(t.hub, token, { code: user.recoveryCodes[index] });
    expect(await findSession(t.hub, session)).toMatchObject({ id: user.id });
    await expect(finishSignIn(t.hub, token, { code: user.code })).rejects.toMatchObject({ code: "unauthenticated" });
  }
  await expect(finishSignIn(hubLater(t.hub, HOUR), await pending(user), { code: user.code })).rejects.toThrow(
    "expired",
  );
  const changed = await changePassword(t.hub, user, { currentPassword: PASSWORD, newPassword: PASSWORD });
  expect(await findSession(t.hub, changed)).not.toBeNull();
});

test("the audit log has each sign-in with its method, and a first step that still needs a code", async () => {
  const owner = await newOwner(t.hub);
  const { email } = owner;
  await expect(signInWithPassword(t.hub, null, { email, password: "a guess" })).rejects.toThrow("is wrong");
  await signInWithPassword(t.hub, null, { email, password: PASSWORD });
  await signInWithLink(t.hub, tokenIn(await createSignInLink(t.hub, email)));
  await markConfirmed(t.hub.db, owner, t.hub.clock());
  const identity = { provider: "oidc", subject: randomUUID(), verifiedEmail: email };
  await signInWithIdentity(t.hub, identity);
  await signInWithIdentity(t.hub, identity);
  const { code } = await enrol(owner);
  const link = tokenIn(await createResetLink(t.hub, email));
  await finishSignIn(t.hub, await resetPassword(t.hub, { token: link, password: PASSWORD }), { code });

  const { data } = await listAudit(owner.context, { topic: "accounts", actor: email });
  const signIns = data.filter(({ detail }) => detail.method).reverse();
  expect(signIns.map(({ action, detail }) => [action, detail.method])).toEqual([
    ["account.signed_in", "password"],
    ["account.signed_in", "sign-in link"],
    ["account.signed_in", "oidc"],
    ["account.signed_in", "oidc"],
    ["account.asked_for_second_factor", "password link"],
    ["account.signed_in", "second factor"],
  ]);
});

test("no code is accepted twice, even at once, nor one from too long ago", async () => {
  const user = await enrol(await newUser(t.hub));
  await expect(signInWith(user, totp(user.secret, NOW - 30_000))).rejects.toThrow("has been used");
  await expect(signInWith(user, totp(user.secret, NOW + 60_000))).rejects.toThrow("is wrong");
  for (const code of [user.code.replace(/^.../, "$& "), user.recoveryCodes[0].toUpperCase()]) {
    const uses = await Promise.allSettled([1, 2, 3].map(() => signInWith(user, code)));
    expect(uses.filter((use) => use.value?.id === user.id)).toHaveLength(1);
  }
});

test("tries are limited for the account, by the quarter hour and by the day", async () => {
  const user = await enrol(await newUser(t.hub));
  for (let round = 0; round < 3; round++) {
    for (let count = 0; count < 10; count++) await expect(signInWith(user, "a guess")).rejects.toThrow("is wrong");
    await expect(signInWith(user, user.code)).rejects.toMatchObject({ code: "rate_limited" });
    await t.hub.sql`delete from rate_limits where key like 'codeByUser:%'`;
  }
  await expect(signInWith(user, user.code)).rejects.toMatchObject({ code: "rate_limited" });
  await t.hub.db.delete(rateLimits);
  expect(await signInWith(user, user.code)).toMatchObject({ id: user.id });
});

test("renewing ends the old recovery codes, and turning it off needs a code", async () => {
  const user = await enrol(await newOwner(t.hub));
  const { recoveryCodes } = await renewRecoveryCodes(t.hub, user, { code: user.code });
  await expect(disableSecondFactor(t.hub, user, { code: user.recoveryCodes[0] })).rejects.toThrow("is wrong");
  await disableSecondFactor(t.hub, user, { code: recoveryCodes[0] });
  expect(await findSession(t.hub, await pending(user))).not.toBeNull();
  expect((await accountLog(user)).slice(1)).toEqual([
    "account.recovery_codes_renewed",
    "account.recovery_code_used",
    "account.second_factor_disabled",
  ]);
});

test("a team can require it, and the operator can clear it", async () => {
  const owner = await newOwner(t.hub);
  const member = await newMember(t.hub, owner.teamId, "member");
  const lockedOut = () => Promise.all([owner, member].map(({ id }) => lacksRequiredSecondFactor(owner.context.db, id)));
  await expect(setSecondFactorRule(owner.context, { required: true })).rejects.toThrow("your own second factor");
  await enrol(owner);
  expect(await lockedOut()).toEqual([false, false]);
  await setSecondFactorRule(owner.context, { required: true });
  expect(await lockedOut()).toEqual([false, true]);

  await clearSecondFactor(t.hub, owner.email);
  expect(await findSession(t.hub, owner.session)).toBeNull();
  expect(await lockedOut()).toEqual([true, true]);
  expect((await listAudit(owner.context, { actor: "operator" })).data).toMatchObject([
    { action: "account.second_factor_cleared" },
  ]);
});

test("a user lists and ends their own sessions, and nobody else's", async () => {
  const [user, stranger] = [await newUser(t.hub), await newUser(t.hub)];
  const [phone, laptop] = [await pending(user), await pending(user)];
  await findSession(hubLater(t.hub, HOUR), phone, "A phone");
  const listed = await listSessions(t.hub, user);
  expect(listed[0]).toMatchObject({ userAgent: "A phone", current: false });
  expect(listed.filter(({ current }) => current)).toHaveLength(1);
  const valid = () =>
    Promise.all(
      [user.session, phone, laptop, stranger.session].map(async (token) => Boolean(await findSession(t.hub, token))),
    );

  await expect(revokeSession(t.hub, stranger, { id: listed[0].id })).rejects.toMatchObject({ code: "not_found" });
  await revokeSession(t.hub, user, { id: listed[0].id });
  expect(await valid()).toEqual([true, false, true, true]);
  await revokeOtherSessions(t.hub.db, user);
  expect(await valid()).toEqual([true, false, false, true]);
});
