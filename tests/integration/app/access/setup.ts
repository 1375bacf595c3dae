import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { encodeSessionCookie, SESSION_COOKIE } from "@/lib/auth/cookie";
import { readSettings } from "@/lib/base/settings";
import { createHub } from "@/lib/hub";
import { openInstallation } from "@/lib/installation";
import { createDatabase } from "@/tests/support/database";
import { startHubProcess } from "@/tests/support/process";
import { startSmtp } from "@/tests/support/smtp";
import { newTeam } from "./resources";

/**
 * Starts the production build in its own process. A second hub, in this process and on the same database, is used only
 * to create test data.
 */
export async function startApp() {
  const [database, smtp] = await Promise.all([createDatabase(), startSmtp()]);
  const destinations = [1, 2].map(() => createServer((_request, response) => response.end()).listen(0, "127.0.0.1"));
  await Promise.all(destinations.map((server) => once(server, "listening")));
  const [url, otherUrl] = destinations.map((server) => `http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  const keys = { ENCRYPTION_KEY: "e".repeat(32), AUTH_SECRET: "a".repeat(32), METRICS_TOKEN: "m".repeat(32) };
  const served = await startHubProcess({ env: { DATABASE_URL: database.url, SMTP_URL: smtp.url, ...keys } });
  const settings = readSettings({ ...served.env, LOG_LEVEL: "silent" });
  const hub = createHub(settings, await openInstallation(settings));
  return {
    hub,
    origin: served.origin,
    newTeam: () => newTeam(hub, { url, otherUrl }),
    cookieOf: async ({ session }) => ({
      cookie: `${SESSION_COOKIE}=${await encodeSessionCookie(session, hub.authSecret)}`,
    }),
    async close() {
      await Promise.all([served.close(), hub.stop(), smtp.close()]);
      for (const server of destinations) server.close().closeAllConnections();
      await database.drop();
    },
  };
}
