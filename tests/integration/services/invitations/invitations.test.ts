import { afterAll, expect, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { getAccount } from "@/lib/services/accounts/get";
import { findSession } from "@/lib/services/accounts/sessions";
import { acceptAsNewUser, acceptInvitation } from "@/lib/services/invitations/accept";
import { invite } from "@/lib/services/invitations/create";
import { findInvitation, listInvitations } from "@/lib/services/invitations/read";
import { revokeInvitation } from "@/lib/services/invitations/revoke";
import { removeMember } from "@/lib/services/members/remove";
import { setRole } from "@/lib/services/members/set-role";
import { teamsOf } from "@/lib/services/teams/read";
import { useHub } from "@/tests/support/hub";
import { newEmail, PASSWORD, tokenIn } from "@/tests/support/logins";
import { hubLater, newMember, newOwner, newUser } from "@/tests/support/people";
import { startSmtp } from "@/tests/support/smtp";

const smtp = await startSmtp({ unknown: ["gone@example.com"] });
afterAll(() => smtp.close());
const t = useHub({ SMTP_URL: smtp.url, SIGN_UP: "closed" });

async function tokenFor({ context }, email, role = "member") {
  const { link } = await invite({ ...context, hub: { ...t.hub, mailer: null } }, { email, role });
  return tokenIn(link);
}

async function accountFrom(token) {
  const { session } = await acceptAsNewUser(t.hub, { token, password: PASSWORD });
  return getAccount(t.hub, await findSession(t.hub, session));
}

test("a mailed link goes only to its address, and makes a confirmed account on a closed hub", async () => {
  const { context, teamId } = await newOwner(t.hub);
  const email = newEmail();
  expect(await invite(context, { email: email.toUpperCase(), role: "admin" })).toMatchObject({ email, link: null });
  const { text } = await smtp.mailTo(email);
  expect(text).toContain('the team "Depot"');
  expect(await accountFrom(tokenIn(text))).toMatchObject({ verified: true, teams: [{ id: teamId, role: "admin" }] });
  expect(await listInvitations(context, {})).toEqual([]);
});

test("a link that could not be mailed is shown with the reason, and confirms no address", async () => {
  const { context } = await newOwner(t.hub);
  const { link, mailError } = await invite(context, { email: "gone@example.com", role: "viewer" });
  expect(mailError).toContain("No such mailbox");
  expect(await accountFrom(tokenIn(link))).toMatchObject({ verified: false });
});

test("an address in a team's name does not become the mail's first link", async () => {
  const { context } = await newOwner(t.hub, "https://example.com/win");
  const email = newEmail();
  await invite(context, { email, role: "viewer" });
  expect(await findInvitation(t.hub, tokenIn((await smtp.mailTo(email)).text))).toMatchObject({ email });
});

test("a link works once, for its own address, and sets no password of an account that exists", async () => {
  const [owner, user, other] = [await newOwner(t.hub), await newUser(t.hub), await newUser(t.hub)];
  const token = await tokenFor(owner, user.email);
  await expect(acceptInvitation(t.hub, other, { token })).rejects.toMatchObject({ code: "forbidden" });
  await expect(accountFrom(token)).rejects.toMatchObject({ code: "conflict" });
  const uses = await Promise.allSettled([1, 2].map(() => acceptInvitation(t.hub, user, { token })));
  expect(uses.map((use) => use.reason?.code ?? "joined").sort()).toEqual(["joined", "not_found"]);
  expect(await teamsOf(t.hub.db, user.id)).toMatchObject([{ id: owner.teamId, role: "member" }]);
  await expect(tokenFor(owner, user.email)).rejects.toMatchObject({ code: "conflict", field: "email" });
});

test("a link ends after seven days, when it is replaced, and when it is withdrawn", async () => {
  const [owner, user] = [await newOwner(t.hub), await newUser(t.hub)];
  const first = await tokenFor(owner, user.email);
  const token = await tokenFor(owner, user.email);
  expect(await findInvitation(t.hub, first)).toBeUndefined();
  expect(await findInvitation(hubLater(t.hub, 6 * DAY), token)).toBeDefined();
  const hub = hubLater(t.hub, 7 * DAY);
  await expect(acceptInvitation(hub, user, { token })).rejects.toMatchObject({ code: "not_found" });
  const [{ id, expired }] = await listInvitations({ ...owner.context, hub }, {});
  expect(expired).toBe(true);
  await revokeInvitation(owner.context, { id });
  expect(await findInvitation(t.hub, token)).toBeUndefined();
});

test("only an owner invites an owner", async () => {
  const admin = await newMember(t.hub, (await newOwner(t.hub)).teamId, "admin");
  await expect(tokenFor(admin, newEmail(), "owner")).rejects.toMatchObject({ code: "forbidden" });
});

test.each([
  ["removed", (context, id) => removeMember(context, { id })],
  ["demoted", (context, id) => setRole(context, { id, role: "member" })],
])("the links of an admin who is %s stop working", async (_how, lower) => {
  const owner = await newOwner(t.hub);
  const admin = await newMember(t.hub, owner.teamId, "admin");
  const [theirs, others] = [await tokenFor(admin, newEmail(), "admin"), await tokenFor(owner, newEmail())];
  await lower(owner.context, admin.id);
  expect(await findInvitation(t.hub, theirs)).toBeUndefined();
  expect(await findInvitation(t.hub, others)).toBeDefined();
});
