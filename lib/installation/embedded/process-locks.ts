import { randomBytes, randomInt } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { liveProcess } from "./processes";

/**
 * A claim is an empty file in DATA_DIR/claims. Its name identifies the process that holds it, so that a claim left
 * behind by `kill -9` is recognised as stale.
 */
export interface Claim {
  /** Returns the ids of the running processes that hold another claim of this kind, and deletes stale claims. */
  otherHolders(): number[];
  release(): void;
}

/**
 * Creates a claim. A `lock` claim is for mutual exclusion, and a `use` claim says that this process uses the database.
 */
export function claim(dataDir: string, kind: "lock" | "use"): Claim {
  const folder = path.join(dataDir, "claims");
  const own = [kind, process.pid, liveProcess(process.pid)?.startTime, randomBytes(4).toString("hex")].join("-");
  const remove = (name: string) => rmSync(path.join(folder, name), { force: true });
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(path.join(folder, own), "");
  return {
    otherHolders: () =>
      readdirSync(folder).flatMap((name) => {
        const [otherKind, pid, startTime] = name.split("-");
        if (otherKind !== kind || name === own) return [];
        if (liveProcess(Number(pid))?.startTime === startTime) return [Number(pid)];
        remove(name);
        return [];
      }),
    release: () => remove(own),
  };
}

/**
 * Runs `work` in one process at a time. Each process creates its claim before it looks for others, so two can never
 * both conclude that they are alone.
 */
export async function exclusively<T>(dataDir: string, work: () => T | Promise<T>): Promise<T> {
  for (;;) {
    const lock = claim(dataDir, "lock");
    try {
      if (lock.otherHolders().length === 0) return await work();
    } finally {
      lock.release();
    }
    await sleep(randomInt(20, 120));
  }
}
