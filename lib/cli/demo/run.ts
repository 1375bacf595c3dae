import path from "node:path";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import type { Command } from "commander";
import { HOUR, later } from "@/lib/base/clock";
import { freePort } from "@/lib/base/free-port";
import { readSettings, SETTING_NAMES, type Settings } from "@/lib/base/settings";
import { createHub } from "@/lib/hub";
import { openInstallation } from "@/lib/installation";
import { externalHome, dataFolderMode } from "@/lib/installation/embedded/home";
import { createSignInLink } from "@/lib/services/accounts/links";
import type { Hub } from "@/lib/services/context";
import { print } from "../output";
import { serve } from "../serve";
import { untilStopped } from "../stop-signal";
import { startDemoDestination } from "./destination";
import { playHistory } from "./history";
import { createSampleTeam, OWNER, type SampleTeam } from "./team";
import { HISTORY_MS, LOST_ORDER, startTraffic, weekOfRequests } from "./traffic";

/**
 * Replaces every setting, so that the demo cannot use a real hub's. An empty value counts as unset, and overrides the
 * .env file that Next.js reads.
 */
function useDemoSettings(port: number, dataDir: string): void {
  for (const name of SETTING_NAMES) process.env[name] = "";
  Object.assign(process.env, {
    PORT: String(port),
    // Cookies ignore the port, so on 127.0.0.1 this would sign the visitor out of a real hub.
    APP_URL: `http://localhost:${port}`,
    DATA_DIR: dataDir,
    SIGN_UP: "closed",
    ALLOW_PRIVATE_DESTINATIONS: "127.0.0.1/32",
    LOG_LEVEL: "error",
    OTEL_SDK_DISABLED: "true",
  });
}

/**
 * Creates the sample team as of a week ago, and plays that week. It uses a hub of its own that runs nothing in the
 * background, because a running hub would forward the past events at today's time.
 */
async function prepareTeam(settings: Settings, destinationUrl: string, now: Date): Promise<SampleTeam> {
  const founded = later(now, -HISTORY_MS - HOUR);
  const hub = createHub({ ...settings, spoolDir: null }, await openInstallation(settings), { clock: () => founded });
  try {
    const team = await createSampleTeam(hub, destinationUrl);
    await playHistory(hub, weekOfRequests(team.shop, now));
    return team;
  } finally {
    await hub.stop();
  }
}

async function runScenario(command: Command, hub: Hub, team: SampleTeam, stopped: Promise<void>): Promise<void> {
  const { apiKey } = team;
  const traffic = startTraffic(team.shop, hub.log);
  try {
    const { APP_URL: url, DATA_DIR: dataDir } = hub.settings;
    const signIn = await createSignInLink(hub, OWNER);
    const lines = [
      `The demo is running. Sign in with this link, which works once:\n\n  ${signIn}\n`,
      `To try the command line on it:\n\n  export HOOKYARD_URL=${url} HOOKYARD_API_KEY=${apiKey}\n`,
      `It has a week of history, and one incident to solve: why did order ${LOST_ORDER} never reach the warehouse?`,
      "Ctrl-C stops it and deletes its data.",
    ];
    print(command, { url, signIn, apiKey, dataDir }, lines.join("\n"));
    await stopped;
  } finally {
    await traffic.stop();
  }
}

export async function runDemo(command: Command, port: number | undefined): Promise<void> {
  const now = new Date();
  const destination = await startDemoDestination(now);
  const dataDir = mkdtempSync(path.join(tmpdir(), "hookyard-demo-"));
  try {
    chmodSync(dataDir, dataFolderMode());
    useDemoSettings(port ?? (await freePort()), dataDir);
    const settings = readSettings(process.env);
    // A stop that is asked for during the preparation takes effect after it, so that the data is still deleted.
    let stopping = false;
    void untilStopped().then(() => (stopping = true));
    const team = await prepareTeam(settings, destination.url, now);
    if (stopping) return;
    await serve(settings, false, (hub, stopped) => runScenario(command, hub, team, stopped));
  } finally {
    destination.close();
    for (const folder of [externalHome(dataDir), dataDir]) if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
