import { existsSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { liveProcess } from "@/lib/installation/embedded/processes";
import { apiClient } from "@/tests/support/client";
import { startDestination } from "@/tests/support/destination";
import { postmasterPid } from "@/tests/support/postgres";
import { ensureBuilt, HOOKYARD, launch, runCli, signalGroup } from "@/tests/support/process";
import { until } from "@/tests/support/until";
import { terminal } from "./terminal";

it(
  "the demo serves a team with traffic, apart from any real hub, and leaves nothing",
  { timeout: 1_200_000 },
  async () => {
    await ensureBuilt();
    const real = { DATABASE_URL: "postgres://127.0.0.1:9/real", APP_URL: "https://hooks.example.com" };
    const { child, printed, ended } = launch([...HOOKYARD, "demo", "--json"], real);
    onTestFinished(async () => {
      signalGroup(child, "SIGTERM");
      await ended;
    });
    await until("the demo to start", () => printed.stdout.includes("\n") || child.exitCode !== null, 300);
    expect(printed.stderr).toBe("");
    const { url, signIn, apiKey, dataDir } = JSON.parse(printed.stdout);
    const api = apiClient(url, apiKey);

    const journeys = async () =>
      (await api.list("/shipments")).map(({ timeline }) => timeline.map(({ status }) => status).join(" "));
    await until("the last whole journey", async () =>
      (await journeys()).some((journey) => journey.endsWith("returned")),
    );
    expect(await journeys()).toEqual(
      expect.arrayContaining([
        "pending in_transit in_transit out_for_delivery delivered",
        "pending in_transit out_for_delivery exception out_for_delivery delivered",
        "pending in_transit out_for_delivery exception returned",
      ]),
    );
    const events = await api.list("/events?limit=200");
    expect(new Set(events.map(({ provider }) => provider)).size).toBe(4);
    expect(events.filter(({ verification, kind }) => kind === "webhook" && !verification)).toEqual([]);
    expect(await api.list("/rejections")).toMatchObject([{ reason: "signature_invalid" }]);
    await until("more traffic", async () => (await api.list("/events"))[0].id !== events[0].id);
    await until("every destination to get something", async () =>
      (await api.list("/destinations")).every((each) => each.lastSuccessAt),
    );

    const cookie = async () => (await fetch(signIn, { redirect: "manual" })).headers.get("set-cookie") ?? "";
    expect(await cookie()).toContain("hookyard.session=");
    expect(await cookie()).not.toContain("hookyard.session=");

    // A listener that has just left must not leave a request behind, to fail when the database stops.
    const { says, end } = terminal(url, apiKey).start(
      "listen",
      "EasyPost",
      "--forward-to",
      (await startDestination()).url,
    );
    await says("whsec_");
    await runCli(["trigger", "EasyPost", "--url", url, "--api-key", apiKey]);
    await says("  200  ");
    expect((await end()).code).toBe(0);
    expect((await api.list("/destinations"))[0]).toMatchObject({ type: "listener", lastSuccessAt: expect.any(String) });

    const postgres = postmasterPid(dataDir);
    signalGroup(child, "SIGINT");
    expect(await ended).toMatchObject({ code: 0, stderr: "" });
    expect(printed.stdout).not.toContain('"level":"error"');
    expect([existsSync(dataDir), Boolean(liveProcess(postgres))]).toEqual([false, false]);
  },
);
