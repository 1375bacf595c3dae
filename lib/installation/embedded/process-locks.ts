import { randomBytes, randomInt } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { liveProcess } from "./processes";

/** An empty file whose name says which process holds it, so that one left by `kill -9` is known to be void. */
export interface Claim {
  /** The ids of the live processes with another claim of this kind. */
  rivals(): number[];
  release(): void;
}

export function claim(dataDir: string, kind: "lock" | "use"): Claim {
  const folder = path.join(dataDir, "claims");
  const own = [kind, process.pid, liveProcess(process.pid)?.birth, randomBytes(4).toString("hex")].join("-");
  const remove = (name: string) => rmSync(path.join(folder, name), { force: true });
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(path.join(folder, own), "");
  return {
    rivals: () =>
      readdirSync(folder).flatMap((name) => {
        const [itsKind, pid, birth] = name.split("-");
        if (itsKind !== kind || name === own) return [];
        if (liveProcess(Number(pid))?.birth === birth) return [Number(pid)];
        remove(name);
        return [];
      }),
    release: () => remove(own),
  };
}

/** Runs `work` in one process at a time. Each claims before it looks, so two cannot both see no rival. */
export async function exclusively<T>(dataDir: string, work: () => T | Promise<T>): Promise<T> {
  for (;;) {
    const lock = claim(dataDir, "lock");
    try {
      if (lock.rivals().length === 0) return await work();
    } finally {
      lock.release();
    }
    await sleep(randomInt(20, 120));
  }
}
