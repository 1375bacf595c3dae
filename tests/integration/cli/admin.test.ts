import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import { Webhook } from "standardwebhooks";
import { beforeAll, describe, expect, it } from "vitest";
import { queryFirstRow, temporaryFolder, externalDatabase } from "@/tests/support/installations";
import { ensureBuilt, hubAt, runCli } from "@/tests/support/process";
import { hubForTest, pipeThrough } from "@/tests/support/process-route";
import { firstSchemaDatabase } from "../installation/first-schema";

beforeAll(ensureBuilt, 900_000);

const json = ({ code, stdout, stderr }) => {
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
};

describe("hookyard admin", () => {
  it("creates a team, gives a reset link, and sets and lifts a quota", async () => {
    const { cli, createTeam } = hubAt(
      { ...(await externalDatabase()), PORT: "3000", TEAM_QUOTA_MB: "10" },
      { cwd: temporaryFolder() },
    );
    const { teamId, email, link } = await createTeam();
    const reset = json(await cli("admin", "reset-password", "--email", email, "--json"));
    expect(new URL(reset.link).origin).toBe("http://127.0.0.1:3000");
    expect(reset.link).not.toBe(link);

    const setQuota = (team, mb) => cli("admin", "set-quota", "--team", team, "--mb", mb, "--json");
    await setQuota(teamId, "3");
    expect(json(await cli("admin", "teams", "--json")).data).toEqual([
      { id: teamId, name: "Test team", owners: [email], storedBytes: 0, quotaBytes: 3 * 2 ** 20 },
    ]);
    expect(json(await setQuota(teamId, "default")).quotaBytes).toBe(10 * 2 ** 20);
    expect(await setQuota("team_unknown", "3")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("No such team"),
    });
  });

  it("rebuilds shipments from the events", async () => {
    const env = await firstSchemaDatabase();
    await queryFirstRow(env.DATABASE_URL, "delete from shipment_entries; update shipments set status = 'exception'");
    const rebuilt = json(await runCli(["admin", "rebuild-shipments", "--json"], env, temporaryFolder()));
    expect(rebuilt).toEqual({ events: 3, shipments: 1 });
    expect(await queryFirstRow(env.DATABASE_URL, "select status from shipments")).toEqual({ status: "delivered" });
  });

  it("backs up a serving hub, restores it elsewhere and replaces its key, and every secret still works", async () => {
    const first = await hubForTest();
    const pipe = await pipeThrough(first);
    await pipe.team.api("PATCH", `/destinations/${pipe.destination.id}`, { status: "paused" });
    const waiting = await pipe.send();
    const file = path.join(temporaryFolder(), "hub.backup");
    expect(json(await first.cli("admin", "backup", file, "--json")).rows.events).toBe(1);
    for (const each of [file, `${file}.keys`]) expect(statSync(each).mode & 0o777).toBe(0o600);
    for (const args of [["restore", file], ["rotate-key"]]) {
      expect(await first.cli("admin", ...args)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^Stop the hub/),
      });
    }
    await first.stop();

    const env = { PORT: first.env.PORT, DATA_DIR: temporaryFolder() };
    const admin = async (...args) => json(await runCli(["admin", ...args, "--json"], env, env.DATA_DIR));
    await admin("restore", file);
    expect((await admin("rotate-key")).resealed).toBeGreaterThanOrEqual(3);
    const keyIn = (name) => JSON.parse(readFileSync(name, "utf8")).encryptionKey;
    const newKey = keyIn(path.join(env.DATA_DIR, "keys.json"));
    expect(newKey).not.toBe(keyIn(`${file}.keys`));

    // With ENCRYPTION_KEY set, the hub has the new key and no other.
    await hubForTest({ env: { ...env, ENCRYPTION_KEY: newKey }, cwd: env.DATA_DIR });
    await pipe.team.api("PATCH", `/destinations/${pipe.destination.id}`, { status: "active" });
    for (const id of [waiting, await pipe.send()]) {
      const { body, headers } = await pipe.arrivalOf(id);
      expect(new Webhook(pipe.destination.secret).verify(body, headers)).toEqual(JSON.parse(body));
    }
  });
});
