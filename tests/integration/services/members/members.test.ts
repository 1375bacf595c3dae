import { expect, test } from "vitest";
import { authenticateKey } from "@/lib/auth/api-key";
import { createKey } from "@/lib/services/keys/create";
import { countKeysByCreator } from "@/lib/services/keys/read";
import { listMembers } from "@/lib/services/members/membership";
import { leaveTeam, removeMember } from "@/lib/services/members/remove";
import { setRole } from "@/lib/services/members/set-role";
import { teamsOf } from "@/lib/services/teams/read";
import { useHub } from "@/tests/support/hub";
import { newMember, newOwner } from "@/tests/support/people";

const t = useHub();

test("the last owner can neither leave, step down nor be removed, until there is another", async () => {
  const { context, id, teamId } = await newOwner(t.hub);
  const successor = await newMember(t.hub, teamId, "viewer");
  await expect(leaveTeam(context, {})).rejects.toThrow("Depot must keep an owner.");
  await expect(setRole(context, { id, role: "admin" })).rejects.toThrow("must keep an owner");
  await expect(removeMember(context, { id })).rejects.toThrow("must keep an owner");
  await setRole(context, { id: successor.id, role: "owner" });
  await leaveTeam(context, {});
  expect(await listMembers(successor.context, {})).toMatchObject([{ email: successor.email, role: "owner" }]);
});

test.each([
  ["leave", (self) => leaveTeam(self.context, {})],
  ["remove each other", (self, other) => removeMember(self.context, { id: other.id })],
  ["demote each other", (self, other) => setRole(self.context, { id: other.id, role: "viewer" })],
])("when two owners %s at once, one stays", async (_what, act) => {
  const first = await newOwner(t.hub);
  const second = await newMember(t.hub, first.teamId, "owner");
  await Promise.allSettled([act(first, second), act(second, first)]);
  expect((await listMembers(first.context, {})).filter(({ role }) => role === "owner")).toHaveLength(1);
});

test("an admin can neither appoint, demote nor remove an owner", async () => {
  const { id, teamId } = await newOwner(t.hub);
  await newMember(t.hub, teamId, "owner");
  const admin = await newMember(t.hub, teamId, "admin");
  await expect(setRole(admin.context, { id: admin.id, role: "owner" })).rejects.toMatchObject({ code: "forbidden" });
  await expect(setRole(admin.context, { id, role: "viewer" })).rejects.toMatchObject({ code: "forbidden" });
  await expect(removeMember(admin.context, { id })).rejects.toMatchObject({ code: "forbidden" });
});

test.each([
  [undefined, "unauthenticated"],
  [false, "admin"],
])("removing a member with revokeKeys %s leaves their key %s, and others' keys alone", async (revokeKeys, outcome) => {
  const owner = await newOwner(t.hub);
  const admin = await newMember(t.hub, owner.teamId, "admin");
  const keys = [];
  for (const { context } of [admin, owner]) keys.push(await createKey(context, { name: "Sync", readOnly: false }));
  expect((await countKeysByCreator(owner.context, {})).get(admin.email)).toBe(1);

  await removeMember(owner.context, { id: admin.id, revokeKeys });
  expect(await teamsOf(t.hub.db, admin.id)).toEqual([]);
  const uses = await Promise.allSettled(keys.map(({ key }) => authenticateKey(t.hub, `Bearer ${key}`)));
  expect(uses.map((use) => use.value?.role ?? use.reason.code)).toEqual([outcome, "admin"]);
});
