import { randomUUID } from "node:crypto";
import { afterAll, describe, expect, test } from "vitest";
import { confirmAddress, mailConfirmation } from "@/lib/services/accounts/confirm";
import { getAccount } from "@/lib/services/accounts/get";
import { signInWithIdentity } from "@/lib/services/accounts/identity";
import { createResetLink } from "@/lib/services/accounts/links";
import { requestReset, resetPassword } from "@/lib/services/accounts/reset-password";
import { beginSecondFactor, enableSecondFactor } from "@/lib/services/accounts/second-factor";
import { findSession } from "@/lib/services/accounts/sessions";
import { signInWithPassword } from "@/lib/services/accounts/sign-in";
import { signUp } from "@/lib/services/accounts/sign-up";
import { takeBack } from "@/lib/services/accounts/take-back";
import { acceptAsNewUser, acceptInvitation } from "@/lib/services/invitations/accept";
import { invite } from "@/lib/services/invitations/create";
import { createKey } from "@/lib/services/keys/create";
import { listDepartures } from "@/lib/services/members/departures";
import { createTeamWithOwner, listAllTeams } from "@/lib/services/teams/operator";
import { teamsOf } from "@/lib/services/teams/read";
import { useHub } from "@/tests/support/hub";
import { newEmail, PASSWORD, tokenIn } from "@/tests/support/logins";
import { newOwner, newUser } from "@/tests/support/people";
import { startSmtp } from "@/tests/support/smtp";
import { totp } from "@/tests/support/totp";

const smtp = await startSmtp();
afterAll(() => smtp.close());
const t = useHub({ SMTP_URL: smtp.url }, { started: false });

const password = "the real owner's password";
const mailedToken = async ({ email }) => tokenIn((await smtp.mailTo(email)).text);

async function confirmationToken(user) {
  await mailConfirmation(t.hub, user);
  return mailedToken(user);
}

test("confirming takes the link and a session of that very account", async () => {
  const [user, stranger] = [await newUser(t.hub), await newUser(t.hub)];
  const token = await confirmationToken(user);
  await expect(confirmAddress(t.hub, stranger, { token })).rejects.toMatchObject({ code: "not_found" });
  await expect(resetPassword(t.hub, { token, password })).rejects.toMatchObject({ code: "not_found" });
  await confirmAddress(t.hub, user, { token });
  expect(await findSession(t.hub, user.session)).toMatchObject({ confirmed: true });
  await expect(takeBack(t.hub, "confirm", { token, password })).rejects.toMatchObject({ code: "not_found" });
  await expect(mailConfirmation(t.hub, user)).rejects.toThrow("confirmed already");
});

test("joining by a mailed invitation confirms the address", async () => {
  const user = await newUser(t.hub);
  await invite((await newOwner(t.hub)).context, { email: user.email, role: "viewer" });
  await acceptInvitation(t.hub, user, { token: await mailedToken(user) });
  expect(await getAccount(t.hub, user)).toMatchObject({ verified: true });
});

test("the operator's team goes to a confirmed account at once, and to an unconfirmed one only by its link", async () => {
  const confirmed = await newUser(t.hub, { emailVerifiedAt: new Date() });
  await createTeamWithOwner(t.hub, { name: "Depot", email: confirmed.email });
  expect(await teamsOf(t.hub.db, confirmed.id)).toHaveLength(1);

  const user = await newUser(t.hub);
  const { teamId, link } = await createTeamWithOwner(t.hub, { name: "Depot", email: user.email });
  expect(await teamsOf(t.hub.db, user.id)).toEqual([]);
  expect((await listAllTeams(t.hub)).find(({ id }) => id === teamId).owners).toEqual([]);
  await acceptInvitation(t.hub, user, { token: tokenIn(link) });
  expect(await teamsOf(t.hub.db, user.id)).toMatchObject([{ id: teamId, role: "owner" }]);
});

describe("the address's owner", () => {
  test("replaces a squatter's account, and gets nothing of it", async () => {
    const squatter = await newOwner(t.hub);
    const { secret } = await beginSecondFactor(t.hub, squatter, { password: PASSWORD });
    await enableSecondFactor(t.hub, squatter, { code: totp(secret) });
    await requestReset(t.hub, null, { email: squatter.email }, (work) => work());
    const token = await mailedToken(squatter);
    await expect(resetPassword(t.hub, { token, password })).rejects.toMatchObject({ field: "account" });

    const owner = await findSession(t.hub, await resetPassword(t.hub, { token, password, account: "replace" }));
    expect(owner.id).not.toBe(squatter.id);
    expect(await getAccount(t.hub, owner)).toMatchObject({
      email: squatter.email,
      verified: true,
      teams: [],
      secondFactor: null,
    });
    expect(await findSession(t.hub, squatter.session)).toBeNull();
    await expect(signInWithPassword(t.hub, null, { email: squatter.email, password: PASSWORD })).rejects.toThrow(
      "wrong",
    );
    expect((await listAllTeams(t.hub)).find(({ id }) => id === squatter.teamId).owners).toEqual([
      `${squatter.id}@closed.invalid`,
    ]);
  });

  test("keeps an account that they say is theirs, and is shown the keys that it made", async () => {
    const user = await newOwner(t.hub);
    await createKey(user.context, { name: "Sync", readOnly: false });
    const session = await takeBack(t.hub, "confirm", {
      token: await confirmationToken(user),
      password,
      account: "keep",
    });
    expect(await findSession(t.hub, session)).toMatchObject({ id: user.id, confirmed: true });
    expect(await findSession(t.hub, user.session)).toBeNull();
    expect(await listDepartures(user.context, {})).toMatchObject([
      { reason: "address_taken_back", keys: [{ name: "Sync" }] },
    ]);
  });
});

describe("where single sign-on is the only way in", () => {
  const strict = () => ({ ...t.hub, settings: { ...t.hub.settings, AUTH_OIDC_ONLY: true } });

  test("nothing takes or sets a password, and sessions from before end", async () => {
    const { email, session } = await newUser(t.hub);
    const token = tokenIn(await createResetLink(t.hub, email));
    const hub = strict();
    for (const attempt of [
      () => signInWithPassword(hub, null, { email, password: PASSWORD }),
      () => signUp(hub, null, { email: newEmail(), password }),
      () => requestReset(hub, null, { email }, () => {}),
      () => resetPassword(hub, { token, password }),
      () => acceptAsNewUser(hub, { token, password }),
    ]) {
      await expect(attempt()).rejects.toThrow("only single sign-on");
    }
    expect(await findSession(hub, session)).toBeNull();
  });

  test("an unconfirmed account from before is not locked out", async () => {
    const user = await newOwner(t.hub);
    const identity = { provider: "oidc", subject: randomUUID(), verifiedEmail: user.email };
    const { confirmAt } = await signInWithIdentity(strict(), identity);
    expect(await takeBack(strict(), "confirm", { token: tokenIn(confirmAt), account: "keep" })).toBeNull();
    const { session } = await signInWithIdentity(strict(), identity);
    expect(await findSession(strict(), session)).toMatchObject({ id: user.id });
    await expect(signInWithPassword(t.hub, null, { email: user.email, password: PASSWORD })).rejects.toThrow("wrong");
  });
});
