import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { sealCookie, SESSION_COOKIE } from "@/lib/auth/cookie";
import { readSettings } from "@/lib/base/settings";
import { createHub } from "@/lib/hub";
import { openInstallation } from "@/lib/installation";
import { createDatabase } from "@/tests/support/database";
import { startHubProcess } from "@/tests/support/process";
import { startSmtp } from "@/tests/support/smtp";
import { newTeam } from "./resources";

/** The production build in a process of its own, and on the same database a hub that only sets up what it is asked about. */
export async function openStage() {
  const [database, smtp] = await Promise.all([createDatabase(), startSmtp()]);
  const receivers = [1, 2].map(() => createServer((_request, response) => response.end()).listen(0, "127.0.0.1"));
  await Promise.all(receivers.map((server) => once(server, "listening")));
  const [url, otherUrl] = receivers.map((server) => `http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  const keys = { ENCRYPTION_KEY: "e".repeat(32), AUTH_SECRET: "a".repeat(32), METRICS_TOKEN: "m".repeat(32) };
  const served = await startHubProcess({ env: { DATABASE_URL: database.url, SMTP_URL: smtp.url, ...keys } });
  const settings = readSettings({ ...served.env, LOG_LEVEL: "silent" });
  const hub = createHub(settings, await openInstallation(settings));
  return {
    hub,
    origin: served.origin,
    newTeam: () => newTeam(hub, { url, otherUrl }),
    cookieOf: async ({ session }) => ({ cookie: `${SESSION_COOKIE}=${await sealCookie(session, hub.authSecret)}` }),
    async close() {
      await Promise.all([served.close(), hub.stop(), smtp.close()]);
      for (const server of receivers) server.close().closeAllConnections();
      await database.drop();
    },
  };
}
