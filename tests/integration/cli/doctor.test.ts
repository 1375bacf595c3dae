import { existsSync, statfsSync } from "node:fs";
import path from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { readSettings } from "@/lib/base/settings";
import { runChecks } from "@/lib/cli/doctor/checks";
import { openInstallation } from "@/lib/installation";
import { externalDatabase, OTHER_KEY, queryFirstRow, temporaryFolder } from "@/tests/support/installations";
import { runCli } from "@/tests/support/process";
import { startSmtp } from "@/tests/support/smtp";

vi.mock("node:fs", async (original) => {
  const fs = await original<typeof import("node:fs")>();
  return { ...fs, statfsSync: vi.fn(fs.statfsSync) };
});

const problemsIn = async (env) =>
  (await runChecks(env)).flatMap(({ check, status, message }) => (status === "problem" ? `${check}: ${message}` : []));

it("passes a sound hub in every check", async () => {
  const smtp = await startSmtp({ login: { user: "hub", password: "right" } });
  onTestFinished(smtp.close);
  const env = { ...(await externalDatabase()), SMTP_URL: smtp.url };
  await openInstallation(readSettings(env));
  const passed = (await runChecks(env)).filter(({ status }) => status === "ok").map(({ check }) => check);
  expect(passed).toEqual(["database", "keys", "clock", "disk", "mail", "engine"]);
  expect(await problemsIn(env)).toEqual([]);
  expect(await problemsIn({ ...env, SMTP_URL: smtp.url.replace("right", "wrong") })).toEqual([
    "mail: The mail server refused the user or password in SMTP_URL.",
  ]);
});

it("names each of several problems", async () => {
  const env = await externalDatabase();
  await openInstallation(readSettings(env));
  await queryFirstRow(
    env.DATABASE_URL,
    `alter database ${new URL(env.DATABASE_URL).pathname.slice(1)} set synchronous_commit = off`,
  );
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 600_000 });
  onTestFinished(() => void vi.useRealTimers());
  const inngest = { INNGEST_EVENT_KEY: "key", INNGEST_BASE_URL: `http://127.0.0.1:${await freePort()}` };
  expect(await problemsIn({ ...env, ...inngest, ENCRYPTION_KEY: OTHER_KEY })).toEqual([
    expect.stringMatching(/^database: synchronous_commit is off/),
    expect.stringMatching(/^keys: Secrets are encrypted with key/),
    expect.stringMatching(/^clock: .* differ by \d+ s/),
    expect.stringMatching(/^engine: .* does not respond/),
  ]);
});

it.each([
  [4096, "ok"],
  [4095, "warning"],
  [511, "problem"],
])("with %i MiB of free disk, its finding is %s", async (freeMib, status) => {
  vi.mocked(statfsSync).mockReturnValueOnce({ bavail: freeMib * 256, bsize: 4096 } as never);
  const findings = await runChecks({ DATA_DIR: path.join(temporaryFolder(), "data") });
  expect(findings.filter(({ check }) => check === "disk")).toMatchObject([{ status }]);
});

it("names a setting for traces that would stop the start", async () => {
  const env = { OTEL_EXPORTER_OTLP_ENDPOINT: "http://127.0.0.1:4317", OTEL_EXPORTER_OTLP_PROTOCOL: "grpc" };
  expect(await problemsIn({ ...env, DATA_DIR: temporaryFolder() })).toEqual([
    expect.stringMatching(/^settings: OTEL_EXPORTER_OTLP_PROTOCOL must be/),
  ]);
});

it("creates nothing, warns of a misspelt setting, and exits with 1 on a problem", async () => {
  const DATA_DIR = path.join(temporaryFolder(), "data");
  const fresh = await runCli(["doctor"], { DATA_DIR, SIGNUP: "closed" });
  expect(fresh.stdout).toMatch(/WARNING +settings +SIGNUP .* Did you mean SIGN_UP\?/);
  expect(fresh.stdout).toContain("There is no database in");
  expect(existsSync(DATA_DIR)).toBe(false);
  const wrong = await runCli(["doctor", "--json"], { DATA_DIR, SIGN_UP: "no" });
  expect([wrong.code, JSON.parse(wrong.stdout)]).toMatchObject([1, { check: "settings", status: "problem" }]);
});
