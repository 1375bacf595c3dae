import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { getAccount } from "@/lib/services/accounts/get";
import { signInWithIdentity } from "@/lib/services/accounts/identity";
import { findSession } from "@/lib/services/accounts/sessions";
import { invite } from "@/lib/services/invitations/create";
import { useHub } from "@/tests/support/hub";
import { newEmail } from "@/tests/support/logins";
import { newOwner, newUser } from "@/tests/support/people";

const t = useHub();

async function signIn(verifiedEmail, { subject = randomUUID(), provider = "github", hub = t.hub } = {}) {
  const { session, refusal } = await signInWithIdentity(hub, { provider, subject, verifiedEmail });
  return refusal ?? findSession(hub, session);
}

test("a new user gets an account and a team, and is recognised after their address changes", async () => {
  const email = newEmail();
  const user = await signIn(email.toUpperCase(), { subject: "7" });
  expect(await getAccount(t.hub, user)).toMatchObject({
    email,
    verified: true,
    hasPassword: false,
    providers: ["github"],
    teams: [{ role: "owner" }],
  });
  expect((await signIn(newEmail(), { subject: "7" })).id).toBe(user.id);
  expect((await signIn(newEmail(), { subject: "7", provider: "google" })).id).not.toBe(user.id);
});

test("an identity joins an account only when both sides have confirmed the address", async () => {
  const confirmed = await newUser(t.hub, { emailVerifiedAt: new Date() });
  const unconfirmed = await newUser(t.hub);
  expect(await signIn(undefined)).toBe("address_unverified");
  expect(await signIn(unconfirmed.email)).toBe("account_unverified");
  expect((await getAccount(t.hub, unconfirmed)).providers).toEqual([]);
  expect((await signIn(confirmed.email)).id).toBe(confirmed.id);
});

test("a closed hub takes only the invited, and gives them no team of their own", async () => {
  const hub = { ...t.hub, settings: { ...t.hub.settings, SIGN_UP: "closed" } };
  const email = newEmail();
  expect(await signIn(email, { hub })).toBe("sign_up_closed");
  await invite((await newOwner(t.hub)).context, { email, role: "viewer" });
  expect(await getAccount(hub, await signIn(email, { hub }))).toMatchObject({ teams: [], mayCreateTeam: false });
});
