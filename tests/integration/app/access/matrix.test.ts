import { eq } from "drizzle-orm";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { auditEntries } from "@/lib/db/schema";
import { hasRole, ROLES, type Role } from "@/lib/domain/enums";
import { ENDPOINTS } from "@/lib/http/api/endpoints";
import { createKey } from "@/lib/services/keys/create";
import { newMember } from "@/tests/support/people";
import { callAction, callEndpoint, callHandler, type Answer, type Call } from "./calls";
import { findActions, findEndpoints, findHandlers, findPages } from "./entry-points";
import { namesAThing, type Team } from "./resources";
import { ACTIONS, API, GUARDED_INPUTS, HANDLERS, PAGES, type Rule } from "./rules";
import { openStage } from "./setup";

let stage: Awaited<ReturnType<typeof openStage>>;
let actions: ReturnType<typeof findActions>;
/** Has one of everything, so that a list which ignored the team would show it. Only reads and refusals touch it. */
let furnished: Team;

beforeAll(async () => {
  stage = await openStage();
  actions = findActions();
  furnished = await stage.newTeam();
  await furnished.furnish();
}, 20 * 60_000);

afterAll(() => stage?.close());

interface Door {
  call(call: Call): Promise<Answer>;
  /** The API knows the team by the key, and has keys for two roles. */
  byKey?: boolean;
  /** A page that a role may not see is "not found". */
  forbidden?: string;
  reads: boolean;
}

async function credentials({ byKey }: Door, team: Team, role: Role) {
  if (!byKey) return stage.cookieOf(await newMember(stage.hub, team.id, role));
  const { key } = await createKey(team.owner.context, { name: "Key", readOnly: role === "viewer" });
  return { authorization: `Bearer ${key}` };
}

const changesTo = (team: Team) => stage.hub.db.$count(auditEntries, eq(auditEntries.teamId, team.id));

/** Calls one entry point as each role, as another team and as nobody. */
async function check(door: Door, [who, input = {}, success = "ok"]: Rule) {
  const ofTeam = who !== "anyone" && who !== "user";
  const got = {};
  const wanted = {};
  async function attempt(caller: string, outcome: string, team: Team, headers: Call["headers"], teamId = team.id) {
    const filled = await team.fill(input);
    const before = await changesTo(team);
    const answer = await door.call({ origin: stage.origin, teamId, input: filled, headers });
    [got[caller], wanted[caller]] = [answer.outcome, outcome];
    if (outcome !== "ok") expect(await changesTo(team), `changes by ${caller}`).toBe(before);
    return answer;
  }

  for (const role of door.byKey ? (["viewer", "admin"] as const) : ROLES) {
    const allowed = !ofTeam || hasRole(role, who);
    const team = allowed && !door.reads ? await stage.newTeam() : furnished;
    await attempt(role, allowed ? success : (door.forbidden ?? "forbidden"), team, await credentials(door, team, role));
  }

  const other = await stage.newTeam();
  const outsider = await credentials(door, other, "owner");
  const seen = [];
  if (!door.byKey) seen.push(await attempt("another team", ofTeam ? "not_found" : success, furnished, outsider));
  if (ofTeam && (door.reads || namesAThing(input))) {
    const outcome = namesAThing(input) ? "not_found" : success;
    seen.push(await attempt("another team, from its own side", outcome, furnished, outsider, other.id));
  }
  seen.push(await attempt("nobody", who === "anyone" ? success : "unauthenticated", furnished, {}));

  expect(got).toEqual(wanted);
  for (const { text } of seen) expect(text).not.toContain(furnished.mark);
}

test.each([
  ["API endpoint", findEndpoints, API],
  ["server action", () => [...actions.keys()], ACTIONS],
  ["route handler", findHandlers, HANDLERS],
  ["page", findPages, PAGES],
])("every %s has a rule in rules.ts, and every rule is for one", (_kind, find, rules) => {
  expect(find().sort()).toEqual(Object.keys(rules).sort());
});

describe("the API", () => {
  test.each(Object.entries(API))("%s", async (name, rule) => {
    await check({ call: (call) => callEndpoint(name, call), byKey: true, reads: name.startsWith("GET") }, rule);
    // No key acts as a member, so calls alone cannot tell that role from an admin's.
    expect(ENDPOINTS.find(({ method, path }) => name === `${method} ${path}`).service.role).toBe(rule[0]);
  });

  test("takes no session", async () => {
    const call = { origin: stage.origin, teamId: "", input: {}, headers: await stage.cookieOf(furnished.owner) };
    expect((await callEndpoint("GET /events", call)).outcome).toBe("unauthenticated");
  });
});

describe("the server action", () => {
  const doorOf = (name: string): Door => ({ call: (call) => callAction(name, actions.get(name), call), reads: false });

  test.each(Object.entries(ACTIONS))("%s", async (name, rule) => {
    await check(doorOf(name), rule);
    const headers = { ...(await stage.cookieOf(furnished.owner)), origin: "https://other.invalid" };
    const call = { origin: stage.origin, teamId: furnished.id, input: await furnished.fill(rule[1] ?? {}), headers };
    expect((await doorOf(name).call(call)).text).toBe("This request came from another site.");
  });

  test.each(GUARDED_INPUTS)("%s %s", (name, _what, rule) => check(doorOf(name), rule));
});

test.each(Object.entries(HANDLERS))("the route handler %s", (name, rule) =>
  check({ call: (call) => callHandler(name, call), reads: /^(GET|HEAD) /.test(name) }, rule),
);

test.each(Object.entries(PAGES))("the page %s", (path, rule) =>
  check({ call: (call) => callHandler(`GET ${path}`, call), forbidden: "not_found", reads: true }, rule),
);
