import type { Command } from "commander";
import { AppError, messageOf } from "@/lib/base/errors";
import type { Settings } from "@/lib/base/settings";
import { asNodeHandler } from "@/lib/http/node-handler";
import { serveWithoutWeb } from "@/lib/http/without-web";
import { startNextApp } from "@/lib/http/next-app";
import { receiveNodeRequest } from "@/lib/http/node-adapter";
import { listen } from "@/lib/http/server";
import { startNotices } from "@/lib/http/start-notices";
import { closeHub, getHub } from "@/lib/hub/current";
import type { ThreadUrls } from "@/lib/hub/threads";
import type { Hub } from "@/lib/services/context";
import { print } from "./output";
import { untilStopped } from "./stop-signal";

/** What a command does while its hub is serving. `stopped` resolves when the process is asked to stop. */
type WhileServing = (hub: Hub, stopped: Promise<void>) => Promise<void>;

export const printUrlAndWait =
  (command: Command): WhileServing =>
  ({ settings }, stopped) => {
    for (const notice of startNotices(settings)) console.warn(notice);
    const { APP_URL, ROLES, PORT, engine } = settings;
    const where = ROLES.includes("web") ? `at ${APP_URL}` : `on port ${PORT}, with ROLES=${ROLES.join()}`;
    print(command, { url: APP_URL, engine }, `Hookyard is running ${where}`);
    return stopped;
  };

/** Importing these dynamically makes the bundler give each a file of its own, which a thread can be started from. */
const threadUrls = async (): Promise<ThreadUrls> => ({
  examining: (await import("@/lib/hub/threads/examining")).url,
  deriving: (await import("@/lib/hub/threads/deriving")).url,
  writing: (await import("@/lib/hub/threads/writing")).url,
});

/** Serves until `whileServing` resolves. Then it waits for requests and attempts in flight, and stops the database. */
export async function serve(settings: Settings, dev: boolean, whileServing: WhileServing): Promise<void> {
  const stopped = untilStopped();
  const hub = await getHub(await threadUrls());
  try {
    const pages = settings.ROLES.includes("web") ? await startNextApp(settings, dev) : undefined;
    const server = await listen({
      host: settings.HOST,
      port: settings.PORT,
      receiveUrl: settings.RECEIVE_URL,
      receive: (req, res) => receiveNodeRequest(hub, req, res),
      pages: pages?.handle ?? asNodeHandler((request) => serveWithoutWeb(hub, request)),
      onError: (err) => hub.log.error({ err }, "A request could not be served."),
    }).catch((error) => {
      throw new AppError("unavailable", `Cannot serve on HOST and PORT: ${messageOf(error)}.`);
    });
    try {
      await whileServing(hub, stopped);
      hub.log.info("Stopping, once the work in flight is done.");
    } finally {
      await server.close();
      await pages?.close();
    }
  } finally {
    await closeHub();
  }
}
