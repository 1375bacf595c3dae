import { chmodSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { createLog } from "@/lib/base/log";
import { openEmbedded } from "@/lib/installation/embedded";
import { externalHome } from "@/lib/installation/embedded/home";

/** Under root, PostgreSQL's user must be able to pass through, or the cluster would be kept elsewhere. */
export function scratchFolder(): string {
  const folder = mkdtempSync(path.join(os.tmpdir(), "hookyard-"));
  chmodSync(folder, 0o711);
  return folder;
}

/** Also removes the cluster of a DATA_DIR whose database is kept elsewhere. */
export function removeFolder(folder: string): void {
  for (const each of [externalHome(folder), folder]) {
    if (each) rmSync(each, { recursive: true, force: true, maxRetries: 5 });
  }
}

export const postmasterFile = (dataDir: string): string =>
  path.join(externalHome(dataDir) ?? path.join(dataDir, "postgres"), "data", "postmaster.pid");

export const postmasterPid = (dataDir: string): number => parseInt(readFileSync(postmasterFile(dataDir), "utf8"));

/** An empty PostgreSQL on a loopback port, tuned as the embedded one is. It comes back by itself when killed. */
export async function startPostgres(): Promise<{ url: string; dataDir: string; stop(): Promise<void> }> {
  const dataDir = scratchFolder();
  const server = await openEmbedded(dataDir, createLog("error"), { socket: false });
  return {
    url: server.url,
    dataDir,
    async stop() {
      await server.close();
      removeFolder(dataDir);
    },
  };
}

export function withDatabaseName(serverUrl: string, name: string): string {
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}
