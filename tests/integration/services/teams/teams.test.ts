import { eq } from "drizzle-orm";
import { describe, expect, test } from "vitest";
import { authenticateKey } from "@/lib/auth/api-key";
import { teams } from "@/lib/db/schema";
import { deleteAccount } from "@/lib/services/accounts/delete";
import { findSession } from "@/lib/services/accounts/sessions";
import { findUser } from "@/lib/services/accounts/user";
import { listAudit } from "@/lib/services/audit/list";
import { createConnection } from "@/lib/services/connections/create";
import { invite } from "@/lib/services/invitations/create";
import { findInvitation } from "@/lib/services/invitations/read";
import { createKey } from "@/lib/services/keys/create";
import { listMembers } from "@/lib/services/members/membership";
import { setRole } from "@/lib/services/members/set-role";
import { createTeam, MAX_OWNED_TEAMS } from "@/lib/services/teams/create";
import { deleteTeam } from "@/lib/services/teams/delete";
import { getTeam, teamsOf } from "@/lib/services/teams/read";
import { updateTeam } from "@/lib/services/teams/update";
import { useHub } from "@/tests/support/hub";
import { newEmail, PASSWORD, tokenIn } from "@/tests/support/logins";
import { newMember, newOwner } from "@/tests/support/people";

const t = useHub();

/** Creates a connection. Returns a function that posts a webhook to it and returns the response's status. */
async function webhookPoster({ context }) {
  const { url } = await createConnection(context, { name: "Parcels", provider: "easypost" });
  return async () => (await fetch(t.url + new URL(url).pathname, { method: "POST", body: "{}" })).status;
}

describe("a team", () => {
  test("takes a new name and retention, and refuses a retention out of range", async () => {
    const { context } = await newOwner(t.hub);
    await updateTeam(context, { name: "Yard", retentionDays: 7 });
    for (const retentionDays of [0, 1.5, 3651, "week"]) {
      await expect(updateTeam(context, { name: "X", retentionDays })).rejects.toMatchObject({ field: "retentionDays" });
    }
    expect(await getTeam(context, {})).toMatchObject({ name: "Yard", retentionDays: 7 });
  });

  test.each([
    [799, "fine"],
    [800, "low"],
    [1000, "full"],
  ])("that stores %i of 1,000 bytes is %s", async (storedBytes, storage) => {
    const { context, teamId } = await newOwner(t.hub);
    await t.hub.db.update(teams).set({ storedBytes, quotaBytes: 1000, whenFull: "refuse" }).where(eq(teams.id, teamId));
    expect(await getTeam(context, {})).toMatchObject({ storedBytes, quotaBytes: 1000, storage });
  });

  test("can be created on a closed hub only by an owner, and only up to a limit", async () => {
    const closed = { ...t.hub, settings: { ...t.hub.settings, SIGN_UP: "closed" } };
    const owner = await newOwner(t.hub);
    const admin = await newMember(t.hub, owner.teamId, "admin");
    await expect(createTeam(closed, admin, { name: "Mine" })).rejects.toMatchObject({ code: "forbidden" });
    for (let count = 1; count < MAX_OWNED_TEAMS; count++) await createTeam(closed, owner, { name: `Team ${count}` });
    await expect(createTeam(closed, owner, { name: "One more" })).rejects.toThrow(/the limit/);
  });

  test("is deleted by its name, and its members, keys, invitations and URLs end at once", async () => {
    const [owner, neighbour] = [await newOwner(t.hub), await newOwner(t.hub)];
    const [post, postToNeighbour] = [await webhookPoster(owner), await webhookPoster(neighbour)];
    const { key } = await createKey(owner.context, { name: "Sync", readOnly: false });
    const { link } = await invite(owner.context, { email: newEmail(), role: "member" });
    await expect(deleteTeam(owner.context, { name: "Another" })).rejects.toMatchObject({ field: "name" });
    expect(await post()).toBe(200);

    await deleteTeam(owner.context, { name: "Depot" });
    expect([await post(), await postToNeighbour()]).toEqual([404, 200]);
    expect(await teamsOf(t.hub.db, owner.id)).toEqual([]);
    expect(await findInvitation(t.hub, tokenIn(link))).toBeUndefined();
    await expect(authenticateKey(t.hub, `Bearer ${key}`)).rejects.toMatchObject({ code: "unauthenticated" });
  });
});

describe("deleting an account", () => {
  const remove = (user, given = {}) => deleteAccount(t.hub, user, { email: user.email, password: PASSWORD, ...given });

  test("needs its address and password, and takes along a team with no other member", async () => {
    const owner = await newOwner(t.hub);
    const post = await webhookPoster(owner);
    await expect(remove(owner, { email: newEmail() })).rejects.toMatchObject({ field: "email" });
    await expect(remove(owner, { password: undefined })).rejects.toMatchObject({ field: "password" });
    expect(await post()).toBe(200);
    await remove(owner);
    expect(await post()).toBe(404);
    expect(await findUser(t.hub.db, owner.email)).toBeUndefined();
    expect(await findSession(t.hub, owner.session)).toBeNull();
  });

  test("changes nothing while it would leave a team without an owner", async () => {
    const owner = await newOwner(t.hub);
    const shared = await createTeam(t.hub, owner, { name: "Shared" });
    const other = await newMember(t.hub, shared.id, "owner");
    const admin = await newMember(t.hub, shared.id, "admin");
    await remove(other);
    await expect(remove(owner)).rejects.toThrow("Shared must keep an owner.");
    expect(await teamsOf(t.hub.db, owner.id)).toHaveLength(2);
    expect((await listMembers(admin.context, {})).map(({ role }) => role).sort()).toEqual(["admin", "owner"]);
  });
});

test("the audit log says who did what, newest first, by page, topic and actor", async () => {
  const owner = await newOwner(t.hub);
  const admin = await newMember(t.hub, owner.teamId, "admin");
  await updateTeam(admin.context, { name: "Depot", retentionDays: 7 });
  await updateTeam(admin.context, { name: "Depot", retentionDays: 7 });
  await expect(setRole(owner.context, { id: owner.id, role: "viewer" })).rejects.toThrow();
  await setRole(owner.context, { id: admin.id, role: "viewer" });

  const { data, nextCursor } = await listAudit(owner.context, { limit: 2 });
  expect(data.map(({ action, actorName, detail }) => [action, actorName, detail])).toEqual([
    ["member.role_changed", owner.email, { email: admin.email, from: "admin", to: "viewer" }],
    ["team.updated", admin.email, { retentionDays: 7 }],
  ]);
  const actions = async (filter) => (await listAudit(owner.context, filter)).data.map(({ action }) => action);
  expect(await actions({ cursor: nextCursor })).toEqual(["team.created"]);
  expect(await actions({ topic: "members" })).toEqual(["member.role_changed"]);
  expect(await actions({ actor: admin.email.slice(2).toUpperCase() })).toEqual(["team.updated"]);
  expect(await actions({ actor: "%" })).toEqual([]);
  await expect(actions({ topic: "weather" })).rejects.toMatchObject({ field: "topic" });
});
