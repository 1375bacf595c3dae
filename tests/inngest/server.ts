import { accessSync, constants } from "node:fs";
import { freePort } from "@/lib/base/free-port";
import { removeFolder, scratchFolder } from "../support/postgres";
import { launch, signalGroup, waitFor } from "../support/process";

function inngestBinary(): string {
  const binary = process.env.INNGEST_BIN;
  try {
    accessSync(binary ?? "", constants.X_OK);
  } catch {
    throw new Error(
      "Set INNGEST_BIN to the path of an Inngest server's binary. docs/inngest.md says how to run it safely.",
    );
  }
  return binary;
}

/** Starts a real self-hosted Inngest server, with empty state on every start. `env` has the settings that a hub needs. */
export async function startInngest() {
  const keys = { INNGEST_EVENT_KEY: "an-event-key", INNGEST_SIGNING_KEY: "ab".repeat(32) };
  const ports: string[] = [];
  for (const name of ["port", "connect-gateway-port", "connect-gateway-grpc-port", "connect-executor-grpc-port"]) {
    ports.push(`--${name}`, String(await freePort()));
  }
  const origin = `http://127.0.0.1:${ports[1]}`;
  let running: ReturnType<typeof launch>;
  let folder: string;
  const server = {
    env: { ...keys, INNGEST_BASE_URL: origin },
    async start() {
      folder = scratchFolder();
      const command = [inngestBinary(), "start", "--host", "127.0.0.1", "--no-ui", "--sqlite-dir", folder, ...ports];
      const { child, printed } = (running = launch(command, { ...keys, DO_NOT_TRACK: "1", HOME: folder }, folder));
      await waitFor("Inngest to start", async () => {
        if (child.exitCode !== null) throw new Error(`Inngest exited:\n${printed.stdout}${printed.stderr}`);
        return (await fetch(`${origin}/health`).catch(() => undefined))?.ok;
      });
    },
    output: () => running.printed.stdout + running.printed.stderr,
    async kill() {
      signalGroup(running.child, "SIGKILL");
      await running.ended;
      removeFolder(folder);
    },
  };
  await server.start();
  return server;
}
