import { describe, expect, it } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { startDestination } from "@/tests/support/destination";
import { send, useHub } from "@/tests/support/hub";
import { runCli } from "@/tests/support/process";
import { jsonLines, terminal } from "./terminal";

const t = useHub();

async function setUp(given = {}) {
  const team = await t.team();
  const pipe = await team.pipe({ connection: { name: "Source" }, destination: { name: "Orders" }, ...given });
  const sendEvent = async (type = "push") => (await send(pipe.connection, {}, { type })).json.id;
  return { team, ...pipe, sendEvent, cli: terminal(t.url, team.apiKey) };
}

describe("hookyard trigger", () => {
  it("sends a sample only to the destinations that are named", async () => {
    const { cli, sink } = await setUp();
    const stored = await cli.run("trigger", "source", "--json");
    expect(jsonLines(stored.stdout)).toMatchObject([{ kind: "test", deliveries: [] }]);
    expect(stored.stderr).toContain("was not sent anywhere");
    expect((await cli.run("trigger", "Source", "issues", "--to", "Orders")).stdout).toContain("on its way to Orders");
    expect((await sink.got(1))[0].headers["hookyard-event-type"]).toBe("issues");
  });

  it("lists the provider's types", async () => {
    const { cli, team } = await setUp();
    expect((await cli.run("trigger", "Source", "--list")).stdout).toMatch(/^push +\w/m);
    expect(await team.list("/events")).toEqual([]);
  });
});

describe("hookyard events", () => {
  it("lists the latest, oldest first, past one page and by filter", async () => {
    const { cli, team, sendEvent } = await setUp();
    await Promise.all(Array.from({ length: 205 }, () => sendEvent()));
    const last = await sendEvent("issues");
    await team.delivery(last, "succeeded");
    const ids = jsonLines((await cli.run("events", "-n", "203", "--json")).stdout).map(({ id }) => id);
    expect([new Set(ids).size, ids.at(-1)]).toEqual([203, last]);
    const { stdout } = await cli.run("events", "--connection", "Source", "--type", "issues", "--since", "1h");
    expect(stdout).toMatch(new RegExp(`^[\\d-]+ [\\d:]+  ${last}  Source  issues +1 succeeded\\n$`));
  });

  it("escapes terminal control characters, as text and as JSON", async () => {
    const team = await t.team();
    const { url } = await team.connection("stripe", { unsigned: true });
    await fetch(url, { method: "POST", body: JSON.stringify({ type: "a\x1b[2J\x9b\u202eb" }) });
    const cli = terminal(t.url, team.apiKey);
    expect((await cli.run("events")).stdout).toContain("a\\u001b[2J\\u009b\\u202eb");
    const { stdout } = await cli.run("events", "--json");
    expect(stdout).toMatch(/^[ -~]+\n$/);
    expect(JSON.parse(stdout).type).toBe((await team.list("/events"))[0].type);
  });

  it("tails each event once, also one that is committed after a later one", async () => {
    const { cli, sendEvent } = await setUp();
    await sendEvent();
    const before = await sendEvent();
    const { says, end } = cli.start("events", "tail", "-n", "1", "--json");
    await says("Waiting for events");

    const [late] = await t.hub.sql.begin(async (tx) => {
      const copy = await tx`
        insert into events select (json_populate_record(e, json_build_object('id', e.id || '0', 'repeat_key', null))).*
        from events e where id = ${before} returning id`;
      await says(await sendEvent());
      return copy;
    });
    await says(late.id);
    const { code, stdout } = await end();
    expect([code, jsonLines(stdout).map(({ id }) => id)]).toEqual([0, [before, expect.any(String), late.id]]);
  });
});

describe("hookyard replay", () => {
  it("counts, and then follows a replay to its end", async () => {
    const { cli, team, sink, sendEvent } = await setUp({ destination: { name: "Orders", retrySchedule: [] } });
    await team.delivery(await sendEvent(), "succeeded");
    sink.respond = () => 500;
    for (const id of [await sendEvent(), await sendEvent()]) await team.delivery(id, "failed");
    sink.respond = () => 200;
    expect((await cli.run("replay", "Orders", "--dry-run")).stdout).toBe("Would replay 3 events to Orders.\n");
    await send(await team.connection());
    const count = async (...flags) => (await cli.run("replay", "Orders", "--dry-run", ...flags)).stdout.match(/\d+/)[0];
    expect([await count(), await count("--only-routed"), await count("--only-routed", "--only-missed")]).toEqual([
      "4",
      "3",
      "2",
    ]);
    expect(await team.list("/replays")).toEqual([]);
    const { code, stdout } = await cli.run("replay", "Orders", "--only-failed");
    expect([code, stdout.trimEnd().split("\n").at(-1)]).toEqual([0, "100%  2 of 2 events sent"]);
    expect(sink.calls).toHaveLength(5);
  });

  it("says why it waits, and fails when the replay is cancelled", async () => {
    const { cli, team, destination, sendEvent } = await setUp();
    await team.delivery(await sendEvent(), "succeeded");
    await team.patch(`/destinations/${destination.id}`, { status: "paused" });
    const { says, ended } = cli.start("replay", destination.id);
    await says("Orders is paused");
    await team.post(`/replays/${(await team.list("/replays"))[0].id}/cancel`);
    expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining("was cancelled") });
  });
});

describe("a command that cannot be done", () => {
  it.for([
    [["events"], "HOOKYARD_API_KEY"],
    [["events", "--api-key", "k", "--url", "hub.example.com"], "must be a full address"],
    [["events", "-n", "many"], "whole number"],
    [["listen", "Source", "--forward-to", "localhost:4000"], "starts with http://"],
  ] as [string[], string][])("exits with 2 for %j", async ([args, words]) => {
    const { code, stdout, stderr } = await runCli([...args, "--json"]);
    expect([code, stdout]).toEqual([2, ""]);
    expect(JSON.parse(stderr).error).toEqual({ code: "usage", message: expect.stringContaining(words) });
  });

  it("exits with 1, and names the cause", async () => {
    const { cli, team } = await setUp();
    await team.connection("github", { name: "Source" });
    const otherServer = await startDestination(() => 200);
    const cases: [string[], string][] = [
      [["trigger", "Sauce"], 'No connection has the name or id "Sauce". This team has "Source"'],
      [["trigger", "Source"], "Several connections are named"],
      [["events", "--since", "yesterday"], "must be a date"],
      [["events", "--api-key", "wrong"], "unknown or revoked"],
      [["events", "--url", `http://127.0.0.1:${await freePort()}`], "Cannot reach the hub"],
      [["events", "--url", otherServer.url], "does not respond like a Hookyard hub"],
    ];
    for (const [args, words] of cases) {
      expect(await cli.run(...args)).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining(words) });
    }
  });
});
