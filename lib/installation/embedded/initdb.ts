import { spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, statSync, symlinkSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { messageOf } from "@/lib/base/errors";
import type { Account } from "./account";

// initdb starts `postgres` through a shell. It takes the folder of its own executable, with symbolic links resolved,
// and puts that path between double quotes without escaping it. If the shell would misread the path, initdb is run
// from a temporary folder instead. Only initdb has this problem, and the new cluster does not refer to that folder.

/** The characters that a shell interprets between double quotes, and line breaks. */
const SHELL_CHARACTERS = /["$`\\\r\n]/;

const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/** Whether another user could rename what we create in `folder`, and put a program of their own in its place. */
function othersCanReplaceEntries(folder: string): boolean {
  const { uid, mode } = statSync(folder);
  if (uid !== 0 && uid !== process.getuid?.()) return true;
  if ((mode & WRITABLE_BY_OTHERS) !== 0 && (mode & STICKY) === 0) return true;
  const parent = path.dirname(folder);
  return parent !== folder && othersCanReplaceEntries(parent);
}

/** Creates a new folder in `parent` with a working copy of initdb in its `bin`, and returns that folder. */
function copyInitdb(programs: string, account: Account, parent: string): string {
  const realParent = realpathSync(parent);
  if (SHELL_CHARACTERS.test(realParent)) throw new Error("its path has such a character too");
  if (othersCanReplaceEntries(realParent)) throw new Error("other users could replace files in it");
  // The name is random and the folder is created atomically. PostgreSQL's user can enter it, and only we can write to it.
  const folder = mkdtempSync(path.join(realParent, "hookyard-initdb-"));
  try {
    const bin = path.join(folder, "bin");
    const initdb = path.join(bin, "initdb");
    mkdirSync(bin, 0o700);
    copyFileSync(path.join(programs, "initdb"), initdb);
    symlinkSync(path.join(programs, "postgres"), path.join(bin, "postgres"));
    for (const name of ["lib", "share"])
      symlinkSync(path.join(programs, "..", name), path.join(/* turbopackIgnore: true */ folder, name));
    for (const file of [initdb, bin, folder]) chmodSync(file, 0o755);
    // This fails if the file system is mounted `noexec`, or PostgreSQL's user cannot enter `parent`.
    if (spawnSync(initdb, ["--version"], account).status !== 0) throw new Error("programs cannot be run from it");
    return folder;
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}

function copyInitdbToTemporaryFolder(programs: string, account: Account): string {
  const problems: string[] = [];
  for (const parent of new Set([os.tmpdir(), "/tmp", "/var/tmp"])) {
    try {
      return copyInitdb(programs, account, parent);
    } catch (error) {
      problems.push(`${parent}: ${messageOf(error)}`);
    }
  }
  throw new Error(
    `initdb cannot run from ${programs}, because that path has a double quote, dollar sign, backtick, backslash or line break. ` +
      `No temporary folder could be used instead (${problems.join("; ")}). Set TMPDIR to another folder, or use a path without those characters.`,
  );
}

/** Calls `run` with the path of an initdb that works whichever characters the path `programs` has. */
export async function withInitdb<T>(
  programs: string,
  account: Account,
  run: (initdb: string) => Promise<T>,
): Promise<T> {
  if (process.platform === "win32" || !SHELL_CHARACTERS.test(realpathSync(programs))) {
    return run(path.join(programs, "initdb"));
  }
  const folder = copyInitdbToTemporaryFolder(programs, account);
  try {
    return await run(path.join(folder, "bin", "initdb"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
