import { spawnSync } from "node:child_process";
import { chownSync, statSync } from "node:fs";

/** The system user that PostgreSQL runs as, in the form that `spawn` takes. Empty means this process's own user. */
export interface Account {
  uid?: number;
  gid?: number;
}

const NOBODY = 65534;

function lookUp(name: string): Account | undefined {
  const [uid, gid] = ["-u", "-g"].map((flag) => parseInt(String(spawnSync("id", [flag, name]).stdout)));
  return uid && gid ? { uid, gid } : undefined;
}

/**
 * Chooses the user that PostgreSQL runs as. It refuses to run as root, so under root this is the owner of the existing
 * cluster, else `postgres`, else `nobody`.
 */
export function accountFor(cluster?: string): Account {
  if (process.getuid?.() !== 0) return {};
  const owner = cluster ? statSync(cluster, { throwIfNoEntry: false }) : undefined;
  if (owner?.uid) return { uid: owner.uid, gid: owner.gid };
  return lookUp("postgres") ?? lookUp("nobody") ?? { uid: NOBODY, gid: NOBODY };
}

export function canEnter(account: Account, folder: string): boolean {
  return account.uid === undefined || spawnSync("/bin/sh", ["-c", 'cd "$0"', folder], account).status === 0;
}

export function changeOwner(account: Account, file: string): void {
  if (account.uid !== undefined && account.gid !== undefined) chownSync(file, account.uid, account.gid);
}
