import { execFile } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { AppError, messageOf } from "@/lib/base/errors";
import { makeFolder, readIfPresent, renameDurably, writePrivateFile } from "@/lib/base/files";
import { newToken } from "@/lib/crypto/tokens";
import { accountFor, canEnter, changeOwner, type Account } from "./account";
import { findHome } from "./home";
import { withInitdb } from "./initdb";
import { findPrograms } from "./programs";

export const SUPERUSER = "hookyard";

export interface Cluster {
  /** PostgreSQL's data directory. */
  data: string;
  logFile: string;
  password: string;
  account: Account;
  /** The folder that holds `postgres` and `initdb`. */
  programs: string;
}

/**
 * The environment for PostgreSQL's programs, which has none of the hub's secrets or the user's locale or PG* variables.
 */
export const POSTGRES_ENV = { PATH: process.env.PATH, LC_ALL: "C" } as unknown as NodeJS.ProcessEnv;

/**
 * Runs initdb in a draft folder and then renames it, so that an interrupted first start leaves no half-made cluster.
 */
async function initialise({ data, password, account, programs }: Cluster): Promise<void> {
  const draft = `${data}.draft-${process.pid}`;
  const passwordFile = `${draft}.password`;
  makeFolder(draft, 0o700);
  writePrivateFile(passwordFile, password);
  for (const file of [draft, passwordFile]) changeOwner(account, file);
  const args = [
    ...["--pgdata", draft, "--username", SUPERUSER, "--pwfile", passwordFile, "--auth", "scram-sha-256"],
    // The built-in locale folds the case of all Unicode, and does not change with the system's C library.
    ...["--encoding", "UTF8", "--locale", "C", "--locale-provider", "builtin", "--builtin-locale", "C.UTF-8"],
  ];
  try {
    await withInitdb(programs, account, (initdb) =>
      promisify(execFile)(initdb, args, { ...account, cwd: "/", env: POSTGRES_ENV }),
    );
    renameDurably(draft, data);
  } catch (error) {
    const reason = (error as { stderr?: string }).stderr?.trim().split("\n")[0] || messageOf(error);
    throw new AppError("unavailable", `The embedded database could not be created: ${reason}`);
  } finally {
    for (const file of [draft, passwordFile]) rmSync(file, { recursive: true, force: true });
  }
}

/** Finds DATA_DIR's cluster, or creates it. The caller must hold DATA_DIR's lock. */
export async function prepareCluster(dataDir: string): Promise<Cluster> {
  const home = findHome(dataDir);
  const data = path.join(home, "data");
  const account = accountFor(data);
  if (!canEnter(account, home)) {
    throw new AppError(
      "invalid_input",
      `PostgreSQL's user (id ${account.uid}) can no longer enter ${home}. Move DATA_DIR to a place where other users have execute (x) permission on every parent folder.`,
    );
  }
  const passwordFile = path.join(home, "password");
  if (!existsSync(data)) writePrivateFile(passwordFile, newToken());
  const password = readIfPresent(passwordFile)?.trim();
  if (!password) throw new AppError("invalid_input", `The database's password file ${passwordFile} is missing.`);

  const programs = findPrograms(home, account);
  const cluster = { data, logFile: path.join(home, "postgres.log"), password, account, programs };
  if (!existsSync(data)) await initialise(cluster);
  return cluster;
}
