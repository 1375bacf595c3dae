import { createServer } from "node:http";
import { packageRoot } from "@/lib/base/root";
import type { Settings } from "@/lib/base/settings";
import type { Handler } from "./server";

/** Loads Next.js and returns its request handler, which `server.ts` calls for everything but webhooks. */
export async function startNextApp(
  settings: Settings,
  dev: boolean,
): Promise<{ handle: Handler; close(): Promise<void> }> {
  Object.assign(globalThis, { [Symbol.for("hookyard.thinServer")]: true });
  process.env.NEXT_TELEMETRY_DISABLED = "1";
  const { default: next } = await import("next");
  const app = next({
    dev,
    dir: packageRoot(),
    hostname: settings.HOST.includes(":") ? `[${settings.HOST}]` : settings.HOST,
    port: settings.PORT,
    // Next takes over every request with an Upgrade header on the server that it is given. Java's client sends that
    // header with plain webhooks, so outside development, which needs WebSockets, Next gets a server that never listens.
    httpServer: dev ? undefined : createServer(),
  });
  // Next logs its start-up to standard output, which is reserved for the command's result.
  const { log } = console;
  if (!dev) console.log = () => {};
  await app.prepare().finally(() => (console.log = log));
  return { handle: app.getRequestHandler(), close: () => app.close() };
}
