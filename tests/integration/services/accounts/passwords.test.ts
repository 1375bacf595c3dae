import { afterAll, describe, expect, test } from "vitest";
import { HOUR } from "@/lib/base/clock";
import { changePassword } from "@/lib/services/accounts/change-password";
import { getAccount } from "@/lib/services/accounts/get";
import { createResetLink, findLink } from "@/lib/services/accounts/links";
import { requestReset, resetPassword } from "@/lib/services/accounts/reset-password";
import { findSession } from "@/lib/services/accounts/sessions";
import { signInWithLink, signInWithPassword } from "@/lib/services/accounts/sign-in";
import { useHub } from "@/tests/support/hub";
import { newEmail, PASSWORD, tokenIn } from "@/tests/support/logins";
import { hubLater, newUser } from "@/tests/support/people";
import { startSmtp } from "@/tests/support/smtp";

const smtp = await startSmtp();
afterAll(() => smtp.close());
const t = useHub({ SMTP_URL: smtp.url });

const password = "another long password";
const ownerOfPasswordLink = async (hub, token) => (await findLink(hub, "password", token))?.email;
const signIn = (email, given) => signInWithPassword(t.hub, null, { email, password: given });

async function askForReset(email, hub = t.hub) {
  const deferred = [];
  await requestReset(hub, "192.0.2.1", { email }, (work) => deferred.push(work));
  expect(deferred).toHaveLength(1);
  await deferred[0]();
}

describe("a reset", () => {
  test("by mail sets the password, confirms the address and ends every session", async () => {
    const user = await newUser(t.hub);
    await askForReset(user.email.toUpperCase());
    const token = tokenIn((await smtp.mailTo(user.email)).text);
    expect(await ownerOfPasswordLink(t.hub, token)).toBe(user.email);
    const session = await resetPassword(t.hub, { token, password, account: "keep" });

    expect(await findSession(t.hub, user.session)).toBeNull();
    expect(await findSession(t.hub, session)).toMatchObject({ id: user.id });
    expect(await getAccount(t.hub, user)).toMatchObject({ verified: true });
    await expect(signIn(user.email, PASSWORD)).rejects.toMatchObject({ code: "unauthenticated" });
    await expect(signIn(user.email, password)).resolves.toBeTypeOf("string");
    await expect(resetPassword(t.hub, { token, password })).rejects.toMatchObject({ code: "not_found" });
  });

  test("responds the same with an account and without, also at its limit, and mails only an account", async () => {
    const addresses = [(await newUser(t.hub)).email, newEmail()];
    for (const email of addresses) {
      for (let count = 0; count < 5; count++) await askForReset(email);
      await expect(askForReset(email)).rejects.toMatchObject({ code: "rate_limited" });
    }
    const mailsTo = (email) => smtp.messages.filter(({ recipients }) => recipients.includes(email)).length;
    expect(addresses.map(mailsTo)).toEqual([5, 0]);
  });

  test("link lasts an hour, and a password that is refused does not use it up", async () => {
    const { email } = await newUser(t.hub);
    await askForReset(email);
    const token = tokenIn((await smtp.mailTo(email)).text);
    await expect(resetPassword(hubLater(t.hub, HOUR), { token, password })).rejects.toThrow(/has expired/);
    await expect(resetPassword(t.hub, { token, password: "short" })).rejects.toMatchObject({ field: "password" });
    expect(await signInWithLink(t.hub, token)).toBeNull();
    expect(await ownerOfPasswordLink(t.hub, token)).toBe(email);
  });

  test("by the operator's link confirms no address, and of two links used at once one works", async () => {
    const user = await newUser(t.hub);
    const links = [await createResetLink(t.hub, user.email), await createResetLink(t.hub, user.email)];
    const uses = await Promise.allSettled(
      links.map((link) => resetPassword(t.hub, { token: tokenIn(link), password })),
    );
    expect(uses.map((use) => use.reason?.code ?? "set").sort()).toEqual(["not_found", "set"]);
    expect(await getAccount(t.hub, user)).toMatchObject({ verified: false });
    await expect(createResetLink(t.hub, newEmail())).rejects.toThrow("No account has this address.");
  });

  test("on a hub without mail says whom to ask", async () => {
    await expect(askForReset(newEmail(), { ...t.hub, mailer: null })).rejects.toThrow(/Ask its operator/);
  });
});

describe("a change", () => {
  test("ends every session and link, and gives a new session", async () => {
    const user = await newUser(t.hub);
    const token = tokenIn(await createResetLink(t.hub, user.email));
    const session = await changePassword(t.hub, user, { currentPassword: PASSWORD, newPassword: password });
    expect(await findSession(t.hub, user.session)).toBeNull();
    expect(await ownerOfPasswordLink(t.hub, token)).toBeUndefined();
    expect(await findSession(t.hub, session)).toMatchObject({ id: user.id });
    await expect(signIn(user.email, password)).resolves.toBeTypeOf("string");
  });

  test("needs the current password, and limits the tries", async () => {
    const user = await newUser(t.hub);
    const change = (currentPassword) => changePassword(t.hub, user, { currentPassword, newPassword: password });
    const tries = [undefined, ...Array(9).fill("a guess")].map((each) => change(each).catch((error) => error.field));
    expect(await Promise.all(tries)).toEqual(Array(10).fill("currentPassword"));
    await expect(change(PASSWORD)).rejects.toMatchObject({ code: "rate_limited" });
    expect(await findSession(t.hub, user.session)).not.toBeNull();
  });

  test("gives a first password to an account that has none", async () => {
    const user = await newUser(t.hub, { passwordHash: null });
    await changePassword(t.hub, user, { newPassword: password });
    await expect(signIn(user.email, password)).resolves.toBeTypeOf("string");
  });
});
