import type { Command } from "commander";
import { AppError, messageOf } from "@/lib/base/errors";
import type { Settings } from "@/lib/base/settings";
import { openPages } from "@/lib/http/next-app";
import { receiveNodeRequest } from "@/lib/http/node-adapter";
import { listen } from "@/lib/http/server";
import { startNotices } from "@/lib/http/start-notices";
import { closeHub, getHub } from "@/lib/hub/current";
import type { Hub } from "@/lib/services/context";
import { print } from "./output";
import { untilStopped } from "./stop-signal";

/** What a command does while its hub serves. `stopped` resolves on a signal. */
type Meanwhile = (hub: Hub, stopped: Promise<void>) => Promise<void>;

export const announceAndWait =
  (command: Command): Meanwhile =>
  ({ settings }, stopped) => {
    for (const notice of startNotices(settings)) console.warn(notice);
    print(command, { url: settings.APP_URL, engine: settings.engine }, `Hookyard is running at ${settings.APP_URL}`);
    return stopped;
  };

/** Serves until `meanwhile` ends. Then requests in flight are answered, attempts finish, and the database stops. */
export async function serve(settings: Settings, dev: boolean, meanwhile: Meanwhile): Promise<void> {
  const stopped = untilStopped();
  const hub = await getHub();
  try {
    const pages = await openPages(settings, dev);
    const server = await listen({
      host: settings.HOST,
      port: settings.PORT,
      receive: (req, res) => receiveNodeRequest(hub, req, res),
      pages: pages.handle,
      onError: (err) => hub.log.error({ err }, "A request could not be served."),
    }).catch((error) => {
      throw new AppError("unavailable", `Cannot serve on HOST and PORT: ${messageOf(error)}.`);
    });
    try {
      await meanwhile(hub, stopped);
      hub.log.info("Stopping, once the work in flight is done.");
    } finally {
      await server.close();
      await pages.close();
    }
  } finally {
    await closeHub();
  }
}
