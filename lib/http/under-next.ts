import { isAppError } from "@/lib/base/errors";
import { closeHub, getHub } from "@/lib/hub/current";
import { startNotices } from "./start-notices";

const hasThinServer = (): boolean => Symbol.for("hookyard.thinServer") in globalThis;

/** On a signal `next start` finishes its requests and then exits, with no hook between. Attempts in flight need one. */
function closeHubBeforeExit(): void {
  const exit = process.exit.bind(process);
  const deferExit = () => {
    process.exit = ((code) => void closeHub().finally(() => exit(code))) as typeof process.exit;
  };
  for (const signal of ["SIGINT", "SIGTERM"]) if (process.listenerCount(signal) > 0) process.once(signal, deferExit);
}

/** Starts the hub where nothing else has: under plain `next start`, or on a serverless host. */
export async function startUnderNext(): Promise<void> {
  if (hasThinServer()) return;
  try {
    const { settings } = await getHub();
    for (const notice of startNotices(settings)) console.warn(notice);
    closeHubBeforeExit();
  } catch (error) {
    if (!isAppError(error)) throw error;
    // Next would stay up and answer 500 to everything.
    console.error(error.message);
    process.exit(1);
  }
}
