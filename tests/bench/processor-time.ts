import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readIfPresent } from "@/lib/base/files";
import { postmasterPid } from "../support/postgres";
import { startHubProcess, waitFor, type HubOptions, type HubProcess } from "../support/process";
import { SECRET } from "./events";
import { drive } from "./load";
import type { Effort } from "./rates";
import { figure, medians, report } from "./report";
import { startSink } from "./sink";

const RATE = 75;
/** Linux counts processor time in hundredths of a second. */
const TICK_MS = 10;
/** The work that follows the last event, such as deriving, is given this long and is counted. */
const TAIL_MS = 1000;

/** The processor time in ms that these processes and their children have used, those that have ended included. */
function processorMs(parents: number[]): number {
  let ticks = 0;
  for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    const stat = readIfPresent(`/proc/${pid}/stat`) ?? "";
    const fields = stat
      .slice(stat.lastIndexOf(")") + 2)
      .split(" ")
      .map(Number);
    const [parent, times] = [fields[1], fields.slice(11, 15)];
    if (parents.includes(Number(pid)) || parents.includes(parent)) ticks += times.reduce((sum, each) => sum + each);
  }
  return ticks * TICK_MS;
}

/** Returns a function that measures one round. It uses only the API, so that it works on a released build too. */
async function prepare(hub: HubProcess) {
  const [{ api }, sink] = [await hub.createTeam(), await startSink()];
  const destination = await api("POST", "/destinations", { name: "Sink", type: "http", url: sink.url });
  const connection = await api("POST", "/connections", { name: "Globe", provider: "globe", secret: SECRET });
  await api("POST", "/routes", { connectionId: connection.id, destinationId: destination.id });
  const pids = [hub.pid(), postmasterPid(hub.dataDir)];
  return async (seconds: number) => {
    const [before, arrivedBefore] = [processorMs(pids), sink.arrivedAt.size];
    const { count } = await drive({ urls: [connection.url], seconds, rate: RATE });
    await waitFor("every event to arrive", () => sink.arrivedAt.size >= arrivedBefore + count);
    await sleep(TAIL_MS);
    assert.equal(sink.duplicates, 0);
    return (processorMs(pids) - before) / count;
  };
}

function releasedHub(folder: string): HubOptions {
  const hookyard = [process.execPath, path.resolve(folder, "bin/hookyard.js")];
  return { hookyard, command: [...hookyard, "start"] };
}

/** `released` is the folder of another build. The two take turns in each round, each with its own database. */
export async function measureProcessorTime({ rounds, seconds }: Effort, released?: string): Promise<void> {
  const hubs: HubProcess[] = [];
  const closeAll = () => Promise.all(hubs.map((hub) => hub.close()));
  const interrupted = () => void closeAll().finally(() => process.exit(1));
  process.once("SIGINT", interrupted).once("SIGTERM", interrupted);
  try {
    hubs.push(await startHubProcess());
    if (released) hubs.push(await startHubProcess(releasedHub(released)));
    const [ours, theirs] = await Promise.all(hubs.map(prepare));
    const round = async () => ({ ours: await ours(seconds), ...(theirs && { released: await theirs(seconds) }) });
    await round();
    const ms = await medians(rounds, round);
    console.log(`Processor time for an event at ${RATE} a second, hub and database`);
    if (!released) return report("  This build (give --released to compare)", `${figure(ms.ours)} ms`);
    const share = ms.ours / ms.released;
    report("  The released build", `${figure(ms.released)} ms`);
    report("  This build", `${figure(ms.ours)} ms, ${figure(100 * share)}%`, "50% of the released", share <= 0.5);
  } finally {
    process.off("SIGINT", interrupted).off("SIGTERM", interrupted);
    await closeAll();
  }
}
