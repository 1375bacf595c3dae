import { eq } from "drizzle-orm";
import { describe, expect, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { rateLimits, sessions } from "@/lib/db/schema";
import { createSignInLink } from "@/lib/services/accounts/links";
import { endSession, findSession } from "@/lib/services/accounts/sessions";
import { signInWithLink, signInWithPassword } from "@/lib/services/accounts/sign-in";
import { signUp } from "@/lib/services/accounts/sign-up";
import { LIMITS, throttle } from "@/lib/services/accounts/throttle";
import { findUser } from "@/lib/services/accounts/user";
import { teamsOf } from "@/lib/services/teams/read";
import { useHub } from "@/tests/support/hub";
import { newEmail, PASSWORD, tokenIn } from "@/tests/support/logins";
import { hubLater, newUser } from "@/tests/support/people";

const t = useHub();
const HERE = "192.0.2.1";
const signIn = (email, password = PASSWORD, caller = HERE) => signInWithPassword(t.hub, caller, { email, password });
const useUp = (limit, ...who) =>
  Promise.all(Array.from({ length: LIMITS[limit].count }, () => throttle(t.hub, limit, ...who)));

describe("signing up", () => {
  test("makes an account that owns a team, and stores neither password nor session in the clear", async () => {
    const { session, teamId } = await signUp(t.hub, HERE, { email: " Ops@Example.COM ", password: PASSWORD });
    const user = await findSession(t.hub, session);
    expect(user.email).toBe("ops@example.com");
    expect(await teamsOf(t.hub.db, user.id)).toEqual([{ id: teamId, name: "ops's team", role: "owner" }]);
    expect((await findUser(t.hub.db, user.email)).passwordHash).toMatch(/^scrypt\$/);
    expect(await t.hub.db.$count(sessions, eq(sessions.hash, session))).toBe(0);
    expect(await findSession(t.hub, await signIn("OPS@example.com"))).toMatchObject({ id: user.id });
  });

  test("twice at once with one address, in any case, makes one account", async () => {
    const email = newEmail();
    const both = [email, email.toUpperCase()].map((each) => signUp(t.hub, HERE, { email: each, password: PASSWORD }));
    const outcomes = await Promise.allSettled(both);
    expect(outcomes.map((each) => each.reason?.code ?? "made").sort()).toEqual(["conflict", "made"]);
  });

  test.each([
    ["email", { email: "no address" }],
    ["email", { email: "a@example.com\r\nBcc: b@example.com" }],
    ["email", { email: "a\0@example.com" }],
    ["password", { password: "too short" }],
    ["password", { password: "x".repeat(257) }],
    ["teamName", { teamName: "  " }],
  ])("names the field %s when it is bad", async (field, bad) => {
    const given = { email: newEmail(), password: PASSWORD, ...bad };
    await expect(signUp(t.hub, HERE, given)).rejects.toMatchObject({ code: "invalid_input", field });
  });

  test("is refused where the operator has closed it", async () => {
    const closed = { ...t.hub, settings: { ...t.hub.settings, SIGN_UP: "closed" } };
    const email = newEmail();
    await expect(signUp(closed, HERE, { email, password: PASSWORD })).rejects.toMatchObject({ code: "forbidden" });
    expect(await findUser(t.hub.db, email)).toBeUndefined();
  });

  test("is limited for each caller", async () => {
    await useUp("signUpByCaller", "192.0.2.9");
    const given = { email: newEmail(), password: PASSWORD };
    await expect(signUp(t.hub, "192.0.2.9", given)).rejects.toMatchObject({ code: "rate_limited" });
    await expect(signUp(t.hub, HERE, given)).resolves.toHaveProperty("session");
  });
});

describe("signing in", () => {
  test("gives the same error for a wrong password, an unknown address and an account with no password", async () => {
    const [known, without] = [await newUser(t.hub), await newUser(t.hub, { passwordHash: null })];
    for (const email of [known.email, newEmail(), without.email]) {
      await expect(signIn(email, "not the password")).rejects.toMatchObject({
        code: "unauthenticated",
        message: "The address or the password is wrong.",
      });
    }
  });

  test("takes a password however its letters were composed", async () => {
    const email = newEmail();
    await signUp(t.hub, HERE, { email, password: "crème brûlée".normalize("NFD") });
    expect(await findSession(t.hub, await signIn(email, "crème brûlée".normalize("NFC")))).toMatchObject({ email });
  });

  test("stops a caller's tries at an address until the window ends, and lets others in", async () => {
    const { email } = await newUser(t.hub);
    const tries = Array.from({ length: 12 }, () => signIn(email, "a guess").catch((error) => error.code));
    expect((await Promise.all(tries)).filter((code) => code === "rate_limited")).toHaveLength(2);
    await expect(signIn(email)).rejects.toThrow(/Too many tries. Try again in \d+ minutes/);
    expect(await findSession(t.hub, await signIn(email, PASSWORD, "192.0.2.2"))).toMatchObject({ email });
    await t.hub.db.update(rateLimits).set({ resetsAt: new Date(0) });
    expect(await findSession(t.hub, await signIn(email))).toMatchObject({ email });
  });

  test("limits an address from anywhere, with an account or without, and a caller at any address", async () => {
    for (const email of [(await newUser(t.hub)).email, newEmail()]) {
      await useUp("signInByEmail", email);
      await expect(signIn(email)).rejects.toMatchObject({ code: "rate_limited" });
    }
    await useUp("signInByCaller", "192.0.2.3");
    await expect(signIn(newEmail(), PASSWORD, "192.0.2.3")).rejects.toMatchObject({ code: "rate_limited" });
  });

  test("by the operator's link works once, and for a day", async () => {
    const { email } = await newUser(t.hub);
    const token = tokenIn(await createSignInLink(t.hub, email.toUpperCase()));
    expect(await signInWithLink(hubLater(t.hub, DAY), token)).toBeNull();
    expect(await findSession(t.hub, await signInWithLink(t.hub, token))).toMatchObject({ email });
    expect(await signInWithLink(t.hub, token)).toBeNull();
  });
});

test("a session ends by signing out, or after 30 days", async () => {
  const { session } = await newUser(t.hub);
  expect(await findSession(hubLater(t.hub, 29 * DAY), session)).not.toBeNull();
  expect(await findSession(hubLater(t.hub, 30 * DAY), session)).toBeNull();
  await endSession(t.hub.db, session);
  expect(await findSession(t.hub, session)).toBeNull();
});
