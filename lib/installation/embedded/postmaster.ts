import { spawn } from "node:child_process";
import { closeSync, openSync, renameSync, rmSync, statSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { errorCode, readIfPresent } from "@/lib/base/files";
import { freePort } from "@/lib/base/free-port";
import { MIB } from "@/lib/base/limits";
import { POSTGRES_ENV, type Cluster } from "./cluster";
import { liveProcess } from "./processes";
import { serverSettings } from "./tuning";

/** Where the server listens: on a Unix socket in the data directory, or else on a loopback port. */
export interface Address {
  socket: boolean;
  port: number;
}

/** PostgreSQL's main server process. */
interface Postmaster extends Address {
  pid: number;
  ready: boolean;
}

const SOCKET_PORT = 5432;
const SOCKET_NAME = `.s.PGSQL.${SOCKET_PORT}`;
/** The longest socket path that every system accepts. macOS has the lowest limit. */
const MAX_SOCKET_PATH_BYTES = 103;
const POLL_MS = 25;

const pidFile = ({ data }: Cluster): string => path.join(data, "postmaster.pid");

/**
 * Returns the cluster's running server, if any. After a reboot the id in the pid file can belong to an unrelated
 * process, so the process must also have this cluster on its command line.
 */
export function findPostmaster(cluster: Cluster): Postmaster | undefined {
  const [pid, , , port, socketFolder, , , status] = readIfPresent(pidFile(cluster))?.split("\n") ?? [];
  const found = liveProcess(Number(pid));
  if (!found || !(process.platform === "win32" || found.command.includes(cluster.data))) return undefined;
  return { pid: Number(pid), port: Number(port), socket: Boolean(socketFolder), ready: status?.trim() === "ready" };
}

export async function chooseAddress({ data }: Cluster, socketWanted: boolean): Promise<Address> {
  const fits = Buffer.byteLength(path.join(data, SOCKET_NAME)) <= MAX_SOCKET_PATH_BYTES && !data.includes('"');
  const socket = socketWanted && fits && process.platform !== "win32";
  return { socket, port: socket ? SOCKET_PORT : await freePort() };
}

function openLog({ logFile }: Cluster): number {
  if ((statSync(logFile, { throwIfNoEntry: false })?.size ?? 0) > 10 * MIB) renameSync(logFile, `${logFile}.old`);
  return openSync(logFile, "a", 0o600);
}

function lastFatalError({ logFile }: Cluster): string {
  const errors = [...(readIfPresent(logFile) ?? "").matchAll(/(?:FATAL|PANIC): +(.*)/g)];
  return errors.at(-1)?.[1] ?? "its log gives no reason";
}

/**
 * Starts the server, and resolves to whether it became ready. It gets its own process group, so that Ctrl-C reaches
 * only the hub, which stops the server last.
 */
async function launch(cluster: Cluster, { socket, port }: Address): Promise<boolean> {
  // Stale lock files stop PostgreSQL from starting if their process id has been reused. Removing them is safe, because
  // it also checks its shared memory for backends that are still running.
  for (const file of [pidFile(cluster), path.join(cluster.data, `${SOCKET_NAME}.lock`)]) rmSync(file, { force: true });
  const settings = {
    ...serverSettings(),
    port,
    listen_addresses: socket ? "" : "127.0.0.1",
    unix_socket_directories: socket ? `"${cluster.data}"` : "",
  };
  const args = ["-D", cluster.data, ...Object.entries(settings).map(([name, value]) => `--${name}=${value}`)];
  const log = openLog(cluster);
  const child = spawn(path.join(cluster.programs, "postgres"), args, {
    ...cluster.account,
    cwd: "/",
    env: POSTGRES_ENV,
    detached: true,
    stdio: ["ignore", log, log],
  });
  closeSync(log);
  let ended = false;
  for (const event of ["exit", "error"]) child.once(event, () => (ended = true));
  child.unref();
  while (!ended && !findPostmaster(cluster)?.ready) await sleep(POLL_MS);
  return !ended;
}

/** Returns the address of the running server, or starts one at `address`. The caller must hold DATA_DIR's lock. */
export async function ensureRunning(cluster: Cluster, address: Address): Promise<Address> {
  const deadline = Date.now() + 30 * SECOND;
  for (;;) {
    const running = findPostmaster(cluster);
    if (running?.ready) return running;
    if (!running) {
      if (await launch(cluster, address)) return address;
      // After a server is killed, its backends take a moment to exit, and their shared memory is "still in use" until
      // then.
      const reason = lastFatalError(cluster);
      if (!reason.includes("still in use") || Date.now() > deadline) {
        throw new AppError("unavailable", `The embedded database did not start: ${reason}. See ${cluster.logFile}.`);
      }
    }
    await sleep(10 * POLL_MS);
  }
}

/**
 * Requests a fast shutdown, which rolls back open transactions and writes a checkpoint. Returns the server's process
 * id.
 */
export function requestShutdown(cluster: Cluster): number | undefined {
  const pid = findPostmaster(cluster)?.pid;
  try {
    if (pid) process.kill(pid, "SIGINT");
  } catch (error) {
    if (errorCode(error) !== "ESRCH") throw error;
  }
  return pid;
}

export async function stop(cluster: Cluster): Promise<void> {
  const pid = requestShutdown(cluster);
  while (pid && liveProcess(pid)) await sleep(POLL_MS);
}
