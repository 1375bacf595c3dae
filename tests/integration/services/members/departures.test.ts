import { expect, test } from "vitest";
import { deleteAccount } from "@/lib/services/accounts/delete";
import { listAudit } from "@/lib/services/audit/list";
import { createConnection } from "@/lib/services/connections/create";
import { createDestination } from "@/lib/services/destinations/create";
import { listDestinations } from "@/lib/services/destinations/read";
import { updateDestination } from "@/lib/services/destinations/update";
import { createKey } from "@/lib/services/keys/create";
import { listDepartures, reviewDeparture } from "@/lib/services/members/departures";
import { leaveTeam, removeMember } from "@/lib/services/members/remove";
import { setRole } from "@/lib/services/members/set-role";
import { createRoute } from "@/lib/services/routes/create";
import { listRoutes } from "@/lib/services/routes/read";
import { updateRoute } from "@/lib/services/routes/update";
import { apiClient } from "@/tests/support/client";
import { useHub } from "@/tests/support/hub";
import { PASSWORD } from "@/tests/support/logins";
import { newMember, newOwner } from "@/tests/support/people";

const t = useHub({}, { started: false });
const url = "http://127.0.0.1:9/hook";
const names = (list) => list.map(({ name }) => name).sort();

test.each([
  ["left", (_owner, admin) => leaveTeam(admin.context, {})],
  ["removed", (owner, { id }) => removeMember(owner.context, { id, revokeKeys: false })],
  ["demoted", (owner, { id }) => setRole(owner.context, { id, role: "viewer" })],
  ["account_deleted", (_owner, admin) => deleteAccount(t.hub, admin, { email: admin.email, password: PASSWORD })],
])("when a member has gone (%s), all that they made runs until an admin ends it", async (reason, go) => {
  const owner = await newOwner(t.hub);
  const admin = await newMember(t.hub, owner.teamId, "admin");
  const api = apiClient(t.url, (await createKey(admin.context, { name: "Their key", readOnly: false })).key);
  await createDestination(admin.context, { name: "Made", url });
  const moved = await createDestination(owner.context, { name: "Moved", url });
  await updateDestination(admin.context, { id: moved.id, url: `${url}/theirs` });
  const renamed = await createDestination(owner.context, { name: "Old name", url });
  await updateDestination(admin.context, { id: renamed.id, name: "Renamed" });
  expect(await listDepartures(owner.context, {})).toEqual([]);

  await go(owner, admin);
  const connectionId = (await api.connection()).id;
  await api.post("/listeners", { name: "By their key", connectionId, secret: `whsec_${"A".repeat(43)}=` });
  const [departure] = await listDepartures(owner.context, {});
  expect(departure).toMatchObject({ email: admin.email, reason, keys: [{ name: "Their key" }] });
  expect(names(departure.destinations)).toEqual(["By their key", "Made", "Moved"]);

  const shown = [...departure.keys, ...departure.destinations].map(({ id }) => id);
  await reviewDeparture(owner.context, { id: admin.id, end: [...shown.filter((id) => id !== moved.id), renamed.id] });
  expect((await api.raw("GET", "/connections")).status).toBe(401);
  expect(names((await listDestinations(owner.context, {})).data)).toEqual(["Moved", "Renamed"]);
  expect(await listDepartures(owner.context, {})).toEqual([]);
  expect((await listAudit(owner.context, {})).data[0]).toMatchObject({
    action: "member.departure_reviewed",
    detail: { ended: 3, kept: 1 },
  });
});

test.each([
  ["a Slack webhook", { type: "slack", url: `${url}/ours` }, { url: `${url}/theirs` }],
  ["a query", { url: `${url}?account=ours` }, { url: `${url}?account=theirs` }],
])("a destination is listed when only a secret part of its address was changed: %s", async (_what, ours, theirs) => {
  const owner = await newOwner(t.hub);
  const member = await newMember(t.hub, owner.teamId, "member");
  const moved = await createDestination(owner.context, { name: "Moved", ...ours });
  const saved = await createDestination(owner.context, { name: "Saved as it was", ...ours });
  await updateDestination(member.context, { id: moved.id, ...theirs });
  await updateDestination(member.context, { id: saved.id, url: ours.url });
  await leaveTeam(member.context, {});
  expect(await listDepartures(owner.context, {})).toMatchObject([{ destinations: [{ name: "Moved" }] }]);
  expect(JSON.stringify(await listAudit(owner.context, {}))).not.toContain("theirs");
});

test("routes that they made or gave a transform are listed, and only the chosen ones are deleted", async () => {
  const owner = await newOwner(t.hub);
  const member = await newMember(t.hub, owner.teamId, "member");
  const { id: connectionId } = await createConnection(owner.context, { name: "Orders", provider: "github" });
  async function route(name, routedBy, destinationBy = owner) {
    const { id: destinationId } = await createDestination(destinationBy.context, { name, url });
    return (await createRoute(routedBy.context, { connectionId, destinationId })).id;
  }
  const made = await route("Made", member);
  await route("Their own destination", member, member);
  const transform = "function transform(event) { return event.body; }";
  await updateRoute(member.context, { id: await route("Transformed", owner), transform });
  const delayed = await route("Delayed", owner);
  await updateRoute(member.context, { id: delayed, delaySeconds: 5, transform: null });
  await leaveTeam(member.context, {});

  const [departure] = await listDepartures(owner.context, {});
  expect(departure.routes).toMatchObject([
    { connectionName: "Orders", destinationName: "Made", hasTransform: false },
    { connectionName: "Orders", destinationName: "Transformed", hasTransform: true },
  ]);
  await reviewDeparture(owner.context, { id: member.id, end: [made, delayed] });
  const left = (await listRoutes(owner.context, {})).data.map(({ destinationName }) => destinationName);
  expect(left.sort()).toEqual(["Delayed", "Their own destination", "Transformed"]);
  expect((await listAudit(owner.context, { limit: 2 })).data).toMatchObject([
    { action: "member.departure_reviewed", detail: { ended: 1, kept: 2 } },
    { action: "route.deleted", subjectId: made },
  ]);
});

test("there is nothing to review after someone who made nothing, or an owner who becomes an admin", async () => {
  const owner = await newOwner(t.hub);
  await leaveTeam((await newMember(t.hub, owner.teamId, "admin")).context, {});
  const second = await newMember(t.hub, owner.teamId, "owner");
  await createKey(second.context, { name: "Sync", readOnly: false });
  await setRole(owner.context, { id: second.id, role: "admin" });
  expect(await listDepartures(owner.context, {})).toEqual([]);
});
