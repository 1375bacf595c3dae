import path from "node:path";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import type { Command } from "commander";
import { freePort } from "@/lib/base/free-port";
import { readSettings, SETTING_NAMES } from "@/lib/base/settings";
import { externalHome, dataFolderMode } from "@/lib/installation/embedded/home";
import { createSignInLink } from "@/lib/services/accounts/links";
import type { Hub } from "@/lib/services/context";
import { print } from "../output";
import { serve } from "../serve";
import { startDemoDestination } from "./destination";
import { createSampleTeam, OWNER } from "./team";
import { sendHistory, startTraffic } from "./traffic";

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
  });
}

async function runScenario(command: Command, hub: Hub, stopped: Promise<void>): Promise<void> {
  const destination = await startDemoDestination();
  try {
    const { apiKey, vendors } = await createSampleTeam(hub, destination.url);
    await sendHistory(vendors);
    const traffic = startTraffic(vendors, hub.log);
    const { APP_URL: url, DATA_DIR: dataDir } = hub.settings;
    const signIn = await createSignInLink(hub, OWNER);
    const lines = [
      `The demo is running. Sign in with this link, which works once:\n\n  ${signIn}\n`,
      `To try the command line on it:\n\n  export HOOKYARD_URL=${url} HOOKYARD_API_KEY=${apiKey}\n`,
      "Its failed deliveries and its rejected request are deliberate. Ctrl-C stops it and deletes its data.",
    ];
    print(command, { url, signIn, apiKey, dataDir }, lines.join("\n"));
    await stopped;
    await traffic.stop();
  } finally {
    destination.close();
  }
}

export async function runDemo(command: Command, port: number | undefined): Promise<void> {
  const dataDir = mkdtempSync(path.join(tmpdir(), "hookyard-demo-"));
  try {
    chmodSync(dataDir, dataFolderMode());
    useDemoSettings(port ?? (await freePort()), dataDir);
    await serve(readSettings(process.env), false, (hub, stopped) => runScenario(command, hub, stopped));
  } finally {
    for (const folder of [externalHome(dataDir), dataDir]) if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
