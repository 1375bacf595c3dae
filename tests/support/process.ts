import { spawn, type ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { parseDotEnv } from "@/bin/setup/dotenv";
import { freePort } from "@/lib/base/free-port";
import { packageRoot } from "@/lib/base/root";
import { SETTING_NAMES } from "@/lib/base/settings";
import { liveProcess } from "@/lib/installation/embedded/processes";
import { postmasterFile, postmasterPid, removeFolder, scratchFolder } from "./postgres";
import { until } from "./until";

// Benchmarks and browser tests use this file too, so it imports nothing from Vitest.

type Env = Record<string, string | undefined>;

const root = packageRoot();
export const HOOKYARD = [process.execPath, path.join(root, "bin/hookyard.js")];
const SERVERS = {
  thin: () => [...HOOKYARD, "start"],
  next: () => [process.execPath, path.join(root, "node_modules/next/dist/bin/next"), "start", root, "-H", "127.0.0.1"],
};

/** The developer's own settings must not reach a hub under test, nor may those that its libraries read. */
const isSetting = (name: string) =>
  SETTING_NAMES.includes(name) || /^(OTEL|AUTH|INNGEST|HOOKYARD)_|^NODE_ENV$/.test(name);
const inherited = () => Object.fromEntries(Object.entries(process.env).filter(([name]) => !isSetting(name)));

/** Nor may the checkout's .env, which Next reads from any folder. An empty setting wins over it, and counts as unset. */
function withoutDotEnv(cwd: string): Env {
  if (cwd !== root && existsSync(path.join(cwd, ".env"))) return {};
  const file = path.join(root, ".env");
  const names = existsSync(file) ? [...parseDotEnv(readFileSync(file)).settings.keys()] : [];
  return Object.fromEntries(names.filter(isSetting).map((name) => [name, ""]));
}

/** A process is slower to act than a hub in the test's own. */
export const waitFor = <T>(what: string, probe: () => T | Promise<T>, seconds = 60) => until(what, probe, seconds);

/** Starts a program in a process group of its own, and collects what it prints. */
export function launch([program, ...args]: string[], env: Env = {}, cwd = root) {
  const child = spawn(program, args, { cwd, env: { ...inherited(), ...withoutDotEnv(cwd), ...env }, detached: true });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text));
  const ended = once(child, "close").then(([code]) => ({ code: code as number | null, ...printed }));
  return { child, printed, ended };
}

/** Runs `hookyard` to its end. */
export const runCli = (args: string[], env: Env = {}, cwd?: string) => launch([...HOOKYARD, ...args], env, cwd).ended;

export function signalGroup(child: ChildProcess, signal: NodeJS.Signals): void {
  try {
    process.kill(-child.pid, signal);
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}

/** What can be done with a running hub, given only its settings. */
export function hubAt(env: Env, { cwd = root, hookyard = HOOKYARD } = {}) {
  const origin = `http://127.0.0.1:${env.PORT}`;
  const cli = (...args: string[]) => launch([...hookyard, ...args], env, cwd).ended;
  return {
    origin,
    env,
    cli,
    /** A new team, as `admin create-team` prints it, with `api` to call /api/v1 under its key. */
    async createTeam({ name = "Test team", email = `${randomUUID()}@example.com` } = {}) {
      const { code, stdout, stderr } = await cli("admin", "create-team", "--name", name, "--email", email);
      if (code !== 0) throw new Error(`create-team failed: ${stderr}`);
      const team = JSON.parse(stdout);
      async function api(method: string, route: string, body?: unknown) {
        const headers = { authorization: `Bearer ${team.apiKey}`, "content-type": "application/json" };
        const response = await fetch(`${origin}/api/v1${route}`, { method, headers, body: JSON.stringify(body) });
        const text = await response.text();
        if (!response.ok) throw new Error(`${method} ${route} got status ${response.status}: ${text}`);
        return text && JSON.parse(text);
      }
      return { ...team, email, api };
    },
  };
}

/** Stops the embedded PostgreSQL that a killed hub left behind. */
async function stopPostgres(dataDir: string): Promise<void> {
  const pid = existsSync(postmasterFile(dataDir)) && postmasterPid(dataDir);
  if (!pid || !liveProcess(pid)?.command.includes("postgres")) return;
  process.kill(pid, "SIGQUIT");
  await waitFor("PostgreSQL to stop", () => !liveProcess(pid));
}

export interface HubOptions {
  /** Over the defaults: a free port, a temporary DATA_DIR, and destinations allowed on 127.0.0.1. */
  env?: Env;
  /** `thin` is `hookyard start`, and `next` is plain `next start`. */
  server?: keyof typeof SERVERS;
  /** Another way to start it, such as `npm start`. */
  command?: string[];
  /** The `hookyard` that runs commands. */
  hookyard?: string[];
  /** By default a temporary folder, where there is no .env. */
  cwd?: string;
}

export type HubProcess = Awaited<ReturnType<typeof startHubProcess>>;

/** A real hub on the production build, once it is healthy. Call `close` when done. */
export async function startHubProcess({ server = "thin", command, hookyard, ...options }: HubOptions = {}) {
  const scratch = scratchFolder();
  const cwd = options.cwd ?? scratch;
  const env: Env = {
    PORT: String(await freePort()),
    HOST: "127.0.0.1",
    DATA_DIR: path.join(scratch, "data"),
    ALLOW_PRIVATE_DESTINATIONS: "127.0.0.1/32",
    NEXT_TELEMETRY_DISABLED: "1",
    TZ: "Asia/Kolkata",
    ...options.env,
  };
  const dataDir = path.resolve(cwd, env.DATA_DIR ?? ".data");
  let running: ReturnType<typeof launch>;
  const end = (signal: NodeJS.Signals) => (signalGroup(running.child, signal), running.ended);
  const hub = {
    ...hubAt(env, { cwd, hookyard }),
    dataDir,
    pid: () => running.child.pid,
    /** All that the latest process has printed. */
    output: () => running.printed.stdout + running.printed.stderr,
    ended: () => running.ended,
    /** Also starts it again, with `changes` to its settings. It waits until the path `check` responds with 200. */
    async start(changes: Env = {}, check = "/api/health") {
      const { child } = (running = launch(command ?? SERVERS[server](), Object.assign(env, changes), cwd));
      const isHealthy = async () => {
        if (child.exitCode !== null || child.signalCode) throw new Error(`The hub exited:\n${hub.output()}`);
        return (await fetch(`${hub.origin}${check}`).catch(() => undefined))?.ok;
      };
      await waitFor("the hub to be healthy", isHealthy, 900);
    },
    stop: () => end("SIGTERM"),
    /** `kill -9`. The embedded PostgreSQL lives on, as it would. */
    kill: () => end("SIGKILL"),
    /** Ends all that it started, and removes its temporary folder. */
    async close() {
      await hub.kill();
      if (dataDir.startsWith(scratch) || dataDir.startsWith(cwd)) await stopPostgres(dataDir);
      removeFolder(path.join(scratch, "data"));
      removeFolder(scratch);
    },
  };
  try {
    if (server === "next") await ensureBuilt();
    await hub.start();
  } catch (error) {
    if (running) await hub.close();
    throw error;
  }
  return hub;
}

export async function ensureBuilt(): Promise<void> {
  const { code, stderr } = await launch([process.execPath, "bin/tasks.js", "build"]).ended;
  if (code !== 0) throw new Error(`The build failed:\n${stderr}`);
}
