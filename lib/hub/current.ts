import { readSettings } from "@/lib/base/settings";
import type { Hub } from "@/lib/services/context";
import { openForServing } from "@/lib/spool/startup";
import { createHub } from ".";
import type { ThreadUrls } from "./threads";

/**
 * Next.js and the server around it load separate copies of each module, but must use the same hub. So the hub is stored
 * on `globalThis`, which they share.
 */
const KEY = Symbol.for("hookyard.hub");
const shared = globalThis as { [KEY]?: Promise<Hub> };

async function open(threadUrls?: ThreadUrls): Promise<Hub> {
  const settings = readSettings(process.env);
  const hub = createHub(settings, await openForServing(settings), {}, threadUrls);
  hub.start();
  return hub;
}

/**
 * Returns this process's hub, and starts it on first use, with `threadUrls` if they are given. If starting fails, the
 * next call tries again.
 */
export function getHub(threadUrls?: ThreadUrls): Promise<Hub> {
  return (shared[KEY] ??= open(threadUrls).catch((error) => {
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
