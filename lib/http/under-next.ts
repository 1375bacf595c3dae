import { loadDotEnv } from "@/bin/setup/dotenv";
import { AppError, isAppError } from "@/lib/base/errors";
import { setMayFreeze } from "@/lib/base/host";
import { readSettings } from "@/lib/base/settings";
import { closeHub, getHub } from "@/lib/hub/current";
import { startNotices } from "./start-notices";

const runsBehindOwnServer = (): boolean => Symbol.for("hookyard.thinServer") in globalThis;

/**
 * On a signal, `next start` finishes its requests and then calls `process.exit`, with no shutdown hook. This delays the
 * exit until the hub has closed, so that attempts in flight can finish.
 */
function closeHubBeforeExit(): void {
  const exit = process.exit.bind(process);
  const deferExit = () => {
    process.exit = ((code) => void closeHub().finally(() => exit(code))) as typeof process.exit;
  };
  for (const signal of ["SIGINT", "SIGTERM"]) if (process.listenerCount(signal) > 0) process.once(signal, deferExit);
}

/** Starts the hub when Hookyard's own server has not done so: under plain `next start`, or on a serverless host. */
export async function startUnderNext(): Promise<void> {
  if (runsBehindOwnServer()) return;
  setMayFreeze(true);
  // Next has loaded .env too, but cannot read one that was saved as UTF-16.
  loadDotEnv();
  try {
    if (!readSettings(process.env).ROLES.includes("web")) {
      throw new AppError("invalid_input", "ROLES must include web under `next start`. Use `hookyard start` instead.");
    }
    const { settings } = await getHub();
    for (const notice of startNotices(settings)) console.warn(notice);
    closeHubBeforeExit();
  } catch (error) {
    if (!isAppError(error)) throw error;
    // Exit, because Next would otherwise keep running and respond with 500 to everything.
    console.error(error.message);
    process.exit(1);
  }
}
