import { readSettings } from "@/lib/base/settings";
import type { Hub } from "@/lib/services/context";
import { openForServing } from "@/lib/spool/startup";
import { createHub } from ".";

/**
 * Next.js and the server around it load separate copies of each module, but must use the same hub. So the hub is stored
 * on `globalThis`, which they share.
 */
const KEY = Symbol.for("hookyard.hub");
const shared = globalThis as { [KEY]?: Promise<Hub> };

async function open(): Promise<Hub> {
  const settings = readSettings(process.env);
  const hub = createHub(settings, await openForServing(settings));
  hub.start();
  return hub;
}

/** Returns this process's hub, and starts it on first use. If starting fails, the next call tries again. */
export function getHub(): Promise<Hub> {
  return (shared[KEY] ??= open().catch((error) => {
    delete shared[KEY];
    throw error;
  }));
}

let closing: Promise<void> | undefined;

/** Stops the hub when the process is ending. A later `getHub` does not start it again. */
export const closeHub = (): Promise<void> =>
  (closing ??= Promise.resolve(shared[KEY]).then(
    (hub) => hub?.stop(),
    () => {},
  ));
