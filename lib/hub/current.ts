import { readSettings } from "@/lib/base/settings";
import { openInstallation } from "@/lib/installation";
import type { Hub } from "@/lib/services/context";
import { createHub } from ".";

/** Next.js and the server around it share `globalThis` but not modules, and must share one hub. */
const KEY = Symbol.for("hookyard.hub");
const shared = globalThis as { [KEY]?: Promise<Hub> };

async function open(): Promise<Hub> {
  const settings = readSettings(process.env);
  const hub = createHub(settings, await openInstallation(settings));
  hub.start();
  return hub;
}

/** This process's hub, started on first use. A start that failed is tried again by the next call. */
export function getHub(): Promise<Hub> {
  return (shared[KEY] ??= open().catch((error) => {
    delete shared[KEY];
    throw error;
  }));
}

let closing: Promise<void> | undefined;

/** For a process that is ending: the hub is not started again. */
export const closeHub = (): Promise<void> =>
  (closing ??= Promise.resolve(shared[KEY]).then(
    (hub) => hub?.stop(),
    () => {},
  ));
