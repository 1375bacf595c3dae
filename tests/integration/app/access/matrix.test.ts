import { eq } from "drizzle-orm";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { auditEntries } from "@/lib/db/schema";
import { hasRole, ROLES, type Role } from "@/lib/domain/enums";
import { ENDPOINTS } from "@/lib/http/api/endpoints";
import { createKey } from "@/lib/services/keys/create";
import { newMember } from "@/tests/support/people";
import { callAction, callEndpoint, callHandler, type CallResult, type Call } from "./calls";
import { findActions, findEndpoints, findHandlers, findPages } from "./entry-points";
import { namesAResource, type Team } from "./resources";
import { ACTIONS, API, GUARDED_INPUTS, HANDLERS, PAGES, type Rule } from "./rules";
import { startApp } from "./setup";

let app: Awaited<ReturnType<typeof startApp>>;
let actions: ReturnType<typeof findActions>;
/**
 * A team with one of every resource, so that a list which ignored the team would reveal it. Only reads and calls that
 * must be refused use it, so it never changes.
 */
let populated: Team;

beforeAll(async () => {
  app = await startApp();
  actions = findActions();
  populated = await app.newTeam();
  await populated.populate();
}, 20 * 60_000);

afterAll(() => app?.close());

interface EntryPoint {
  call(call: Call): Promise<CallResult>;
  /** True for the API, which identifies the team by the key. Keys exist for only two roles, viewer and admin. */
  byKey?: boolean;
  /** The outcome for a role that is too low, if it is not "forbidden". Pages respond with "not_found". */
  forbidden?: string;
  reads: boolean;
}

async function credentials({ byKey }: EntryPoint, team: Team, role: Role) {
  if (!byKey) return app.cookieOf(await newMember(app.hub, team.id, role));
  const { key } = await createKey(team.owner.context, { name: "Key", readOnly: role === "viewer" });
  return { authorization: `Bearer ${key}` };
}

const changesTo = (team: Team) => app.hub.db.$count(auditEntries, eq(auditEntries.teamId, team.id));

/** Calls one entry point as each role, as a member of another team, and without credentials. */
async function check(entryPoint: EntryPoint, [who, input = {}, success = "ok"]: Rule) {
  const ofTeam = who !== "anyone" && who !== "user";
  const got = {};
  const wanted = {};
  async function attempt(caller: string, outcome: string, team: Team, headers: Call["headers"], teamId = team.id) {
    const filled = await team.fill(input);
    const before = await changesTo(team);
    const result = await entryPoint.call({ origin: app.origin, teamId, input: filled, headers });
    got[caller] = result.outcome;
    wanted[caller] = outcome;
    if (outcome !== "ok") expect(await changesTo(team), `changes by ${caller}`).toBe(before);
    return result;
  }

  for (const role of entryPoint.byKey ? (["viewer", "admin"] as const) : ROLES) {
    const allowed = !ofTeam || hasRole(role, who);
    const team = allowed && !entryPoint.reads ? await app.newTeam() : populated;
    await attempt(
      role,
      allowed ? success : (entryPoint.forbidden ?? "forbidden"),
      team,
      await credentials(entryPoint, team, role),
    );
  }

  const other = await app.newTeam();
  const outsider = await credentials(entryPoint, other, "owner");
  const seen = [];
  if (!entryPoint.byKey) seen.push(await attempt("another team", ofTeam ? "not_found" : success, populated, outsider));
  if (ofTeam && (entryPoint.reads || namesAResource(input))) {
    const outcome = namesAResource(input) ? "not_found" : success;
    seen.push(await attempt("another team, from its own side", outcome, populated, outsider, other.id));
  }
  seen.push(await attempt("nobody", who === "anyone" ? success : "unauthenticated", populated, {}));

  expect(got).toEqual(wanted);
  for (const { text } of seen) expect(text).not.toContain(populated.mark);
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
    const call = { origin: app.origin, teamId: "", input: {}, headers: await app.cookieOf(populated.owner) };
    expect((await callEndpoint("GET /events", call)).outcome).toBe("unauthenticated");
  });
});

describe("the server action", () => {
  const entryPointOf = (name: string): EntryPoint => ({
    call: (call) => callAction(name, actions.get(name), call),
    reads: false,
  });

  test.each(Object.entries(ACTIONS))("%s", async (name, rule) => {
    await check(entryPointOf(name), rule);
    const headers = { ...(await app.cookieOf(populated.owner)), origin: "https://other.invalid" };
    const call = { origin: app.origin, teamId: populated.id, input: await populated.fill(rule[1] ?? {}), headers };
    expect((await entryPointOf(name).call(call)).text).toBe("This request came from another site.");
  });

  test.each(GUARDED_INPUTS)("%s %s", (name, _what, rule) => check(entryPointOf(name), rule));
});

test.each(Object.entries(HANDLERS))("the route handler %s", (name, rule) =>
  check({ call: (call) => callHandler(name, call), reads: /^(GET|HEAD) /.test(name) }, rule),
);

test.each(Object.entries(PAGES))("the page %s", (path, rule) =>
  check({ call: (call) => callHandler(`GET ${path}`, call), forbidden: "not_found", reads: true }, rule),
);

describe("the old `pulse` path of a revision route", () => {
  const routes = Object.entries(HANDLERS).filter(([name]) => name.endsWith("/revision"));

  test.each(routes)("is still served for %s, with the same access rule", async (name, rule) => {
    const oldName = name.replace(/revision$/, "pulse");
    await check({ call: (call) => callHandler(oldName, call), reads: true }, rule);
  });

  test("responds with the same revision, and passes the query on", async () => {
    const call = { origin: app.origin, teamId: populated.id, input: {}, headers: await app.cookieOf(populated.owner) };
    const get = (route: string) => callHandler(`GET /t/[team]/events/${route}`, call);

    const filtered = await get("pulse?type=no.such.type");
    expect(filtered).toEqual(await get("revision?type=no.such.type"));
    expect(filtered.outcome).toBe("ok");
    expect(filtered.text).not.toBe((await get("pulse")).text);
  });
});
