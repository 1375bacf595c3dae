import { SECOND } from "@/lib/base/clock";
import { startLoop, stepEach, type Loop } from "@/lib/base/loop";
import type { Engine } from "@/lib/delivery/engine";
import { runningReplays } from "@/lib/delivery/replay";
import { feedReplay } from "@/lib/delivery/replay-feed";
import { MAINTENANCE_JOBS } from "@/lib/maintenance/jobs";
import type { EngineDeps, EngineJobDeps } from "../deps";
import { startRunner, type Runner } from "./runner";

const REPLAY_EVERY_MS = SECOND / 4;

/** Runs deliveries, replays and maintenance inside this process. Any number of processes can run it on one database. */
export function createEmbeddedEngine(deps: EngineDeps): Engine {
  let runner: Runner | undefined;
  let replaying: Loop | undefined;
  let maintenance: Loop[] = [];

  const feedReplays = async () =>
    stepEach(await runningReplays(deps.db), async (id) => (await feedReplay(jobDeps, id)) === "more");

  const engine: Engine = {
    wake: (destinationIds) => runner?.wake(destinationIds),
    replay: () => replaying?.runNow(),
    start() {
      runner = startRunner(deps);
      replaying = startLoop("replays", deps.log, REPLAY_EVERY_MS, feedReplays);
      maintenance = MAINTENANCE_JOBS.map(({ name, everyMs, run }) =>
        startLoop(name, deps.log, everyMs, () => run(jobDeps)),
      );
    },
    async stop() {
      await Promise.all([runner, replaying, ...maintenance].map((part) => part?.stop()));
    },
  };
  const jobDeps: EngineJobDeps = { ...deps, engine };
  return engine;
}
