import { existsSync } from "node:fs";
import { SECOND } from "@/lib/base/clock";
import type { Log } from "@/lib/base/log";
import { prepareCluster, SUPERUSER, type Cluster } from "./cluster";
import { requestShutdown, chooseAddress, ensureRunning, findPostmaster, stop, type Address } from "./postmaster";
import { claim, exclusively } from "./process-locks";

export interface EmbeddedServer {
  url: string;
  /** The ids of the other processes that use this server. */
  otherUsers(): number[];
  /** Stops the server unless another process uses it. */
  close(): Promise<void>;
}

function urlOf({ data, password }: Cluster, { socket, port }: Address): string {
  const query = socket ? `?host=${encodeURIComponent(data)}` : "";
  return `postgres://${SUPERUSER}:${password}@127.0.0.1:${port}/postgres${query}`;
}

/**
 * Checks the server every second, and restarts it at the same address if it has died, so that the pools can reconnect.
 * Returns a function that stops the checks.
 */
function supervise(dataDir: string, cluster: Cluster, address: Address, log: Log): () => Promise<void> {
  let check: Promise<void> | undefined;
  const restartIfStopped = async () => {
    if (findPostmaster(cluster) || !existsSync(cluster.data)) return;
    log.warn("The embedded database has stopped, and is being started again.");
    await exclusively(dataDir, () => ensureRunning(cluster, address));
  };
  const timer = setInterval(() => {
    check ??= restartIfStopped()
      .catch((err) => log.error({ err }, "The embedded database could not be started again."))
      .finally(() => (check = undefined));
  }, SECOND).unref();
  return async () => {
    clearInterval(timer);
    await check;
  };
}

/**
 * Opens the embedded PostgreSQL. Hubs and commands with the same DATA_DIR share one server: the first starts it, or
 * attaches to one that is running, and the last stops it.
 */
export function openEmbedded(dataDir: string, log: Log, { socket = true } = {}): Promise<EmbeddedServer> {
  return exclusively(dataDir, async () => {
    const cluster = await prepareCluster(dataDir);
    const address = await ensureRunning(cluster, await chooseAddress(cluster, socket));
    const use = claim(dataDir, "use");
    const stopSupervising = supervise(dataDir, cluster, address, log);
    const releaseAndCheckIfLast = () => {
      use.release();
      return use.otherHolders().length === 0;
    };
    // Plain `next start` and a crash both exit without calling close.
    const onExit = () => {
      if (existsSync(dataDir) && releaseAndCheckIfLast()) requestShutdown(cluster);
    };
    process.once("exit", onExit);
    return {
      url: urlOf(cluster, address),
      otherUsers: use.otherHolders,
      async close() {
        await stopSupervising();
        await exclusively(dataDir, () => (releaseAndCheckIfLast() ? stop(cluster) : undefined));
        process.off("exit", onExit);
      },
    };
  });
}
