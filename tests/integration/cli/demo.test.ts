import { existsSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { DAY } from "@/lib/base/clock";
import { liveProcess } from "@/lib/installation/embedded/processes";
import { apiClient } from "@/tests/support/client";
import { startDestination } from "@/tests/support/destination";
import { postmasterPid } from "@/tests/support/postgres";
import { ensureBuilt, HOOKYARD, launch, runCli, signalGroup } from "@/tests/support/process";
import { until } from "@/tests/support/until";
import { terminal } from "./terminal";

it(
  "the demo serves a team with a week of history and an incident, apart from any real hub, and leaves nothing",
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
      (await api.list("/shipments?limit=200")).map(({ timeline }) => timeline.map(({ status }) => status).join(" "));
    const lostOrder = async () => (await api.list("/events?search=2003")).find((each) => each.provider === "shopify");
    await until("the history to be searchable", lostOrder, 120);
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
    expect(await api.list("/rejections")).toMatchObject([{ reason: "signature_missing" }]);
    await until(
      "live traffic",
      async () => Date.now() - Date.parse((await api.list("/events"))[0].receivedAt) < 300_000,
    );

    // The attempts of six days ago were made then, and not when the demo started.
    const [old] = await api.list(`/events?to=${new Date(Date.now() - 6 * DAY).toISOString()}`);
    const [{ startedAt }] = (await api.get(`/deliveries/${old.deliveries[0].id}`)).attempts;
    expect(Math.abs(Date.parse(startedAt) - Date.parse(old.receivedAt))).toBeLessThan(1000);

    // The incident is the only cause of dead letters, and correcting the transform solves it.
    const lost = await api.get(`/deliveries/${(await lostOrder()).deliveries[0].id}`);
    expect([lost.status, lost.attempts[0].error]).toEqual(["failed", expect.stringContaining("city")]);
    const failed = await api.list("/deliveries?status=failed");
    expect(new Set(failed.map(({ routeId }) => routeId))).toEqual(new Set([lost.routeId]));
    const { transform } = await api.get(`/routes/${lost.routeId}`);
    await api.patch(`/routes/${lost.routeId}`, { transform: transform.replace(".city", "?.city") });
    await api.post(`/deliveries/${lost.id}/resend`);
    await api.delivery(lost.eventId, "succeeded");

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
