import { SECOND } from "@/lib/base/clock";
import { startLoop, stepEach, type Loop } from "@/lib/base/loop";
import type { Engine } from "@/lib/delivery/engine";
import { runningReplays } from "@/lib/delivery/replay";
import { feedReplay } from "@/lib/delivery/replay-feed";
import { continueRetryRequests } from "@/lib/delivery/retry-now";
import { MAINTENANCE_JOBS } from "@/lib/maintenance/jobs";
import type { EngineDeps, EngineJobDeps } from "../deps";
import { startRunner, type Runner } from "./runner";

/** How often to look for replays that another process has started, and how often a running one is topped up. */
const REPLAY_EVERY_MS = { idle: SECOND, running: SECOND / 4 };
const RETRY_REQUESTS_EVERY_MS = SECOND;

/** Runs deliveries, replays and maintenance inside this process. Any number of processes can run it on one database. */
export function createEmbeddedEngine(deps: EngineDeps): Engine {
  let runner: Runner | undefined;
  let replaying: Loop | undefined;
  let retrying: Loop | undefined;
  let topUp: NodeJS.Timeout | undefined;
  let maintenance: Loop[] = [];

  async function feedReplays(): Promise<boolean> {
    const ids = await runningReplays(deps.db);
    const more = await stepEach(ids, async (id) => (await feedReplay(jobDeps, id)) === "more");
    clearTimeout(topUp);
    if (ids.length > 0) topUp = setTimeout(() => replaying?.runNow(), REPLAY_EVERY_MS.running).unref();
    return more;
  }

  function startDelivering(): void {
    runner = startRunner(deps, { receivesEvents: deps.settings.ROLES.includes("receive") });
    replaying = startLoop("replays", deps.log, REPLAY_EVERY_MS.idle, feedReplays);
    retrying = startLoop("retry requests", deps.log, RETRY_REQUESTS_EVERY_MS, () => continueRetryRequests(jobDeps));
  }

  function startMaintenance(): void {
    maintenance = MAINTENANCE_JOBS.map(({ name, everyMs, run }) =>
      startLoop(name, deps.log, everyMs, () => run(jobDeps)),
    );
  }

  const engine: Engine = {
    wake: (destinationIds) => runner?.wake(destinationIds),
    replay: () => replaying?.runNow(),
    start() {
      if (deps.settings.ROLES.includes("deliver")) startDelivering();
      if (deps.settings.ROLES.includes("background")) startMaintenance();
    },
    async stop() {
      await Promise.all([runner, replaying, retrying, ...maintenance].map((part) => part?.stop()));
    },
  };
  const jobDeps: EngineJobDeps = { ...deps, engine };
  return engine;
}
