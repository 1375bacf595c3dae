import { rmSync, statSync, utimes, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { say } from "./report.js";
import { inRoot, read } from "./root.js";

const LOCK = ".setup.lock";
/**
 * The holder touches the lock file every second, and a lock that is untouched for this long is stale. Checking the
 * process id is not enough, because after a crash it may belong to another program.
 */
const STALE_AFTER_MS = 20_000;

function isAlive(pid) {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return error.code === "EPERM";
  }
}

function tryToLock() {
  try {
    writeFileSync(inRoot(LOCK), String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  const holder = Number(read(LOCK));
  const touched = statSync(inRoot(LOCK), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  if (Date.now() - touched > STALE_AFTER_MS || (holder > 0 && !isAlive(holder))) rmSync(inRoot(LOCK), { force: true });
  return false;
}

/** Runs `work` in one process at a time, unless `isDone()`. A process that had to wait usually finds the work done. */
export async function onceAmongProcesses(isDone, work) {
  if (isDone()) return;
  for (let tries = 1; !tryToLock(); tries++) {
    if (tries === 20) say("Waiting for another process to finish installing or building…");
    await sleep(50 + Math.random() * 150);
  }
  const heartbeat = setInterval(() => utimes(inRoot(LOCK), new Date(), new Date(), () => {}), 1000);
  try {
    if (!isDone()) await work();
  } finally {
    clearInterval(heartbeat);
    rmSync(inRoot(LOCK), { force: true });
  }
}
