import { randomUUID } from "node:crypto";
import { afterAll, beforeAll } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { readSettings, type Environment } from "@/lib/base/settings";

import type { Role } from "@/lib/domain/enums";
import { serveApi } from "@/lib/http/api/router";
import { receiveFetchRequest } from "@/lib/http/fetch-adapter";
import { receiveNodeRequest } from "@/lib/http/node-adapter";
import { asNodeHandler } from "@/lib/http/node-handler";
import { listen } from "@/lib/http/server";
import { createHub, type HubOverrides } from "@/lib/hub";
import type { ThreadUrls } from "@/lib/hub/threads";
import { teamContext } from "@/lib/services/context";
import { createTeamWithOwner } from "@/lib/services/teams/operator";
import { openForServing } from "@/lib/spool/startup";
import { apiClient } from "./client";
import { createDatabase } from "./database";

export { request, SECRET, send } from "./client";

export interface HubOptions {
  /** `fetch` takes /in/ through the route handler's adapter. */
  adapter?: "node" | "fetch";
  /** False leaves the engine and the deriver off, for a test that drives them itself. */
  started?: boolean;
  overrides?: HubOverrides;
  /** Without these, all work stays on the test's thread. */
  threadUrls?: ThreadUrls;
}

/** A hub in this process that serves /in/ and the API on loopback. `env` must have a DATABASE_URL. */
export async function startHub(
  env: Environment,
  { adapter = "node", started = true, overrides, threadUrls }: HubOptions = {},
) {
  const settings = readSettings({
    PORT: String(await freePort()),
    ENCRYPTION_KEY: "k".repeat(32),
    AUTH_SECRET: "s".repeat(32),
    ALLOW_PRIVATE_DESTINATIONS: "127.0.0.1/32",
    LOG_LEVEL: process.env.LOG_LEVEL ?? "error",
    ...env,
  });
  const hub = createHub(settings, await openForServing(settings), overrides, threadUrls);
  if (started) hub.start();
  const server = await listen({
    host: settings.HOST,
    port: settings.PORT,
    receiveUrl: settings.RECEIVE_URL,
    receive:
      adapter === "node"
        ? (req, res) => receiveNodeRequest(hub, req, res)
        : asNodeHandler((request) => receiveFetchRequest(Promise.resolve(hub), request)),
    pages: asNodeHandler((request) => serveApi(hub, request)),
    onError: (error) => console.error(error),
  });
  const url = `http://127.0.0.1:${settings.PORT}`;
  return {
    hub,
    url,
    databaseUrl: settings.DATABASE_URL!,
    /** A new team. Its key has full access, and `role` is that of `context`, which calls services directly. */
    async team(role: Role = "owner") {
      const email = `${randomUUID()}@example.com`;
      const { teamId, apiKey } = await createTeamWithOwner(hub, { name: "Test team", email });
      const [user] = await hub.sql`select id from users where email = ${email}`;
      const context = teamContext(hub, teamId, role, { id: user!.id, name: email });
      return { ...apiClient(url, apiKey), id: teamId, email, context };
    },
    async stop() {
      await server.close();
      await hub.stop();
    },
  };
}

export type TestHub = Awaited<ReturnType<typeof startHub>>;

/** A hub with a database of its own, for the tests of one file or `describe`. Its fields are set before the first. */
export function useHub(
  env: Environment | (() => Environment | Promise<Environment>) = {},
  options?: HubOptions,
): TestHub {
  const t = {} as TestHub;
  let drop = async () => {};
  beforeAll(async () => {
    const database = await createDatabase();
    drop = database.drop;
    Object.assign(
      t,
      await startHub({ DATABASE_URL: database.url, ...(typeof env === "function" ? await env() : env) }, options),
    );
  });
  afterAll(async () => {
    await t.stop?.();
    await drop();
  });
  return t;
}
