import { existsSync } from "node:fs";
import { SECOND } from "@/lib/base/clock";
import type { Settings } from "@/lib/base/settings";
import { withTimeout } from "@/lib/base/timeout";
import { isDatabaseUnavailable, isWritable } from "@/lib/db/client";
import { withConnection } from "@/lib/db/connect";
import { openInstallation, prepareDatabase, type Installation } from "@/lib/installation";
import { locateServer, prepareFolder } from "@/lib/installation/database-server";
import { checkExternal } from "@/lib/installation/external-database";
import { loadKeys } from "@/lib/installation/keys";
import { snapshotFolder } from "./snapshot";

const WAIT_FOR_DATABASE_MS = 4 * SECOND;

/** A database that refuses the login is not away: the settings are wrong, and the start should fail and say so. */
function isAway(databaseUrl: string): Promise<boolean> {
  const away = withConnection(databaseUrl, isWritable).then((writable) => !writable, isDatabaseUnavailable);
  return withTimeout(WAIT_FOR_DATABASE_MS, away, () => true);
}

/**
 * Opens the installation for a process that will serve. If the database is away and an earlier process has left a copy
 * of the connections in the spool, it starts without the database, which is prepared when it is back.
 */
export async function openForServing(settings: Settings): Promise<Installation> {
  if (!settings.ROLES.includes("receive")) return openInstallation(settings);
  const { spoolDir, SPOOL_DIR, DATABASE_URL } = settings;
  if (spoolDir && SPOOL_DIR) prepareFolder("SPOOL_DIR", spoolDir, 0o700);
  if (!spoolDir || !existsSync(snapshotFolder(spoolDir))) return openInstallation(settings);

  const { url, close } = await locateServer(settings);
  async function prepare(): Promise<void> {
    if (DATABASE_URL) await checkExternal(url);
    await prepareDatabase(settings, url);
  }
  try {
    const installation = { databaseUrl: url, ...(await loadKeys(settings)), close };
    if (await isAway(url)) return { ...installation, prepareDatabase: prepare };
    await prepare();
    return installation;
  } catch (error) {
    await close();
    throw error;
  }
}
