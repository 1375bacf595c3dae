import { createHash, randomBytes } from "node:crypto";
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { hostname } from "node:os";
import path from "node:path";
import { SECOND } from "@/lib/base/clock";
import { errorCode } from "@/lib/base/files";
import { liveProcess } from "@/lib/installation/embedded/processes";

/**
 * A file of events in SPOOL_DIR, named `{id}.{teamId}.{owner}.spool`. The owner is the process that appends to it and
 * drains it. Ids sort by time, and a file keeps its id when another process adopts it.
 */
export interface SpoolFileName {
  id: string;
  teamId: string;
  owner: string;
}

export interface ListedFile extends SpoolFileName {
  size: number;
}

/** The owner of a file of events that could not be stored. The next process to start tries them again. */
export const SET_ASIDE = "set-aside";

/** An owner that has not renewed its heartbeat file for this long is taken to have ended. */
const HEARTBEAT_EXPIRES_MS = 15 * SECOND;

const FILE_NAME = /^(\w+)\.(\w+)\.([\w-]+)\.spool$/;

export const filePath = (folder: string, { id, teamId, owner }: SpoolFileName): string =>
  path.join(/* turbopackIgnore: true */ folder, `${id}.${teamId}.${owner}.spool`);

export const heartbeatPath = (folder: string, owner: string): string =>
  path.join(/* turbopackIgnore: true */ folder, `${owner}.heartbeat`);

export const createFolder = (folder: string) => mkdir(folder, { recursive: true, mode: 0o700 });

/** Resolves to undefined if `operation` fails because its file does not exist. */
export async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Lists the files of events, oldest first. */
export async function listFiles(folder: string): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  for (const name of ((await unlessMissing(readdir(folder))) ?? []).sort()) {
    const [, id, teamId, owner] = FILE_NAME.exec(name) ?? [];
    if (!id || !teamId || !owner) continue;
    const stats = await unlessMissing(stat(filePath(folder, { id, teamId, owner })));
    if (stats) files.push({ id, teamId, owner, size: stats.size });
  }
  return files;
}

export const totalSize = (files: { size: number }[]): number => files.reduce((sum, { size }) => sum + size, 0);

/** Flushes the folder itself, so that the names of its files survive a power cut. */
export async function flushFolder(folder: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Writes a whole file, so that a crash or a second writer leaves one complete version of it. */
export async function replaceFile(file: string, content: Buffer): Promise<void> {
  const draft = `${file}.${randomBytes(4).toString("hex")}.draft`;
  await createFolder(path.dirname(file));
  try {
    const handle = await open(draft, "wx", 0o600);
    try {
      await handle.writeFile(content);
      await handle.datasync();
    } finally {
      await handle.close();
    }
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
  await flushFolder(path.dirname(file));
}

const hostTag = (): string => createHash("sha256").update(hostname()).digest("hex").slice(0, 8);

/** Returns a name for this process as an owner of files. */
export const newOwner = (): string =>
  [hostTag(), process.pid, liveProcess(process.pid)?.startTime, randomBytes(3).toString("hex")].join("-");

/**
 * Whether an owner seems to have ended. A process on this host is looked up, and any other is judged by its heartbeat.
 * A wrong guess loses nothing, because a writer checks that the file is still its own before it confirms a write.
 */
export async function hasEnded(folder: string, owner: string): Promise<boolean> {
  const [host, pid, startTime] = owner.split("-");
  if (host === hostTag() && liveProcess(Number(pid))?.startTime !== startTime) return true;
  const heartbeat = await unlessMissing(stat(heartbeatPath(folder, owner)));
  return !heartbeat || Date.now() - heartbeat.mtimeMs > HEARTBEAT_EXPIRES_MS;
}
