import { SECOND } from "@/lib/base/clock";

/**
 * Resolves when the process is asked to stop. Later signals are ignored, because npm forwards a signal that the whole
 * process group has already received.
 */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
    // npx runs us in a shell that exits on a signal without forwarding it. We can only detect that our parent has
    // changed.
    if (process.env.npm_lifecycle_event !== "npx" || !process.env.npm_lifecycle_script?.includes("hookyard")) return;
    const parent = process.ppid;
    setInterval(() => process.ppid !== parent && resolve(), SECOND / 4).unref();
  });
}
