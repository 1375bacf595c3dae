import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { packageRoot } from "@/lib/base/root";
import { liveProcess } from "@/lib/installation/embedded/processes";
import { SECRET } from "@/tests/support/client";
import { queryFirstRow, temporaryFolder, externalDatabase } from "@/tests/support/installations";
import { postmasterPid } from "@/tests/support/postgres";
import { ensureBuilt, runCli, waitFor } from "@/tests/support/process";
import { hubForTest, pipeThrough } from "@/tests/support/process-route";
import { fromEasyPost } from "@/tests/support/vendors";

beforeAll(ensureBuilt, 900_000);

const isDown = (hub) => fetch(`${hub.origin}/api/health`).then(() => false, Boolean);

describe("starting", () => {
  it.each([
    [{ PORT: "http" }, /^PORT must be/],
    [{ APP_URL: "hooks.example.com" }, /^APP_URL must be/],
    [{ ALLOW_PRIVATE_DESTINATIONS: "everything" }, /^ALLOW_PRIVATE_DESTINATIONS must/],
    [{ DATABASE_URL: "postgres://127.0.0.1/hookyard" }, /^ENCRYPTION_KEY is required/],
    [{ OTEL_EXPORTER_OTLP_ENDPOINT: "collector:4318" }, /^OTEL_EXPORTER_OTLP_ENDPOINT must be/],
  ])("refuses %o in one line, and creates nothing", async (env, message) => {
    const cwd = temporaryFolder();
    const { code, stdout, stderr } = await runCli(["start"], { PORT: String(await freePort()), ...env }, cwd);
    expect([code, stdout, stderr.split("\n")]).toEqual([1, "", [expect.stringMatching(message), ""]]);
    expect(existsSync(path.join(cwd, ".data"))).toBe(false);
  });

  it("reads .env below the environment, and warns of private destinations only while sign-up is open", async () => {
    const cwd = temporaryFolder();
    writeFileSync(path.join(cwd, ".env"), "APP_URL=https://hooks.example.com\nPORT=1\n");
    const hub = await hubForTest({ cwd, env: await externalDatabase() });
    await waitFor("its URL", () => hub.output().includes("Hookyard is running at https://hooks.example.com"));
    expect((await hub.stop()).stderr).toMatch(/Warning: sign-up is open.*ALLOW_PRIVATE_DESTINATIONS/);
    await hub.start({ SIGN_UP: "closed" });
    expect(await hub.stop()).toMatchObject({ code: 0, stderr: expect.not.stringContaining("Warning") });
  });

  it("takes a webhook that offers to upgrade the connection, as Java's client does", async () => {
    const hub = await hubForTest({ env: await externalDatabase() });
    const { api } = await hub.createTeam();
    const connection = await api("POST", "/connections", { name: "Parcels", provider: "easypost", secret: SECRET });
    const { body, headers } = fromEasyPost(SECRET);
    const offer = { ...headers, connection: "Upgrade", upgrade: "h2c" };
    const [response] = await once(request(connection.url, { method: "POST", headers: offer }).end(body), "response");
    expect(response.resume().statusCode).toBe(200);
  });

  it("under npm, starts again after kill -9, and on SIGTERM to npm alone stops the database that it adopted", async () => {
    const hub = await hubForTest({ command: ["npm", "start"], cwd: packageRoot() });
    const pipe = await pipeThrough(hub);
    const before = await pipe.send();
    const postgres = postmasterPid(hub.dataDir);
    await hub.kill();
    await hub.start();
    expect(postmasterPid(hub.dataDir)).toBe(postgres);
    expect((await pipe.team.api("GET", `/events/${before}`)).id).toBe(before);
    await pipe.arrivalOf(await pipe.send());

    process.kill(hub.pid(), "SIGTERM");
    expect((await hub.ended()).code).toBe(0);
    expect(liveProcess(postgres)).toBeUndefined();
  });
});

describe.each(["thin", "next"])("SIGTERM, behind the %s server", (server) => {
  it("lets an attempt in flight finish and be recorded", async () => {
    const env = await externalDatabase();
    const hub = await hubForTest({ server, env });
    let respond;
    const pipe = await pipeThrough(hub, () => new Promise((resolve) => (respond = resolve)));
    await pipe.arrivalOf(await pipe.send());

    const stopped = hub.stop();
    await waitFor("the port to close", () => isDown(hub));
    respond(200);
    await stopped;
    expect(await queryFirstRow(env.DATABASE_URL, "select status from deliveries")).toEqual({ status: "succeeded" });
  });
});
