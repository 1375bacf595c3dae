import { accessSync, constants } from "node:fs";
import { AppError, messageOf } from "@/lib/base/errors";
import { makeFolder } from "@/lib/base/files";
import { createLog } from "@/lib/base/log";
import type { Settings } from "@/lib/base/settings";
import { openEmbedded, type EmbeddedServer } from "./embedded";
import { hasHome, dataFolderMode } from "./embedded/home";
import { checkExternal } from "./external-database";

type DatabaseServer = EmbeddedServer;

/** Creates the folder that the setting `name` names, and throws unless this user can write it. */
export function prepareFolder(name: string, folder: string, mode: number): void {
  try {
    makeFolder(folder, mode);
    accessSync(folder, constants.R_OK | constants.W_OK | constants.X_OK);
  } catch (error) {
    throw new AppError("invalid_input", `${name} must be a folder that this user can write (${messageOf(error)}).`);
  }
}

/** Connects to the PostgreSQL at DATABASE_URL and checks it, or else starts the embedded one. It runs no migrations. */
export async function openServer(settings: Settings): Promise<DatabaseServer> {
  if (settings.DATABASE_URL) await checkExternal(settings.DATABASE_URL);
  return locateServer(settings);
}

/** Like `openServer`, but makes no connection. */
export async function locateServer(settings: Settings): Promise<DatabaseServer> {
  if (settings.DATABASE_URL) return { url: settings.DATABASE_URL, otherUsers: () => [], close: async () => {} };
  prepareFolder("DATA_DIR", settings.DATA_DIR, dataFolderMode());
  return openEmbedded(settings.DATA_DIR, createLog(settings.LOG_LEVEL));
}

export async function withServer<T>(settings: Settings, work: (server: DatabaseServer) => Promise<T>): Promise<T> {
  const server = await openServer(settings);
  try {
    return await work(server);
  } finally {
    await server.close();
  }
}

/**
 * Throws if no database exists yet. Commands such as `backup` would otherwise create an empty one wherever they were
 * run.
 */
export function requireDatabase({ DATABASE_URL, DATA_DIR }: Settings): void {
  if (DATABASE_URL || hasHome(DATA_DIR)) return;
  throw new AppError(
    "not_found",
    `There is no database in ${DATA_DIR}. Run this in the hub's folder, or with its DATA_DIR or DATABASE_URL.`,
  );
}

/**
 * Throws if another process is using the embedded database. `purpose` completes the message, for example "restoring".
 */
export function requireSoleUse(server: DatabaseServer, purpose: string): void {
  const [user] = server.otherUsers();
  if (user) throw new AppError("conflict", `Stop the hub (process ${user}) before ${purpose}.`);
}
