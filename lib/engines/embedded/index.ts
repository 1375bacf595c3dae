import { SECOND } from "@/lib/base/clock";
import { startLoop, stepEach, type Loop } from "@/lib/base/loop";
import type { Engine } from "@/lib/delivery/engine";
import { runningReplays } from "@/lib/delivery/replay";
import { feedReplay } from "@/lib/delivery/replay-feed";
import type { Sender } from "@/lib/delivery/sender";
import { MAINTENANCE_JOBS, type Worker } from "@/lib/maintenance/jobs";
import { startRunner, type Runner } from "./runner";

const REPLAY_EVERY_MS = SECOND / 4;

/** Forwarding, replays and upkeep inside this process. Any number of processes can run it on one database. */
export function createEmbeddedEngine(sender: Sender): Engine {
  let runner: Runner | undefined;
  let replaying: Loop | undefined;
  let upkeep: Loop[] = [];

  const feedReplays = async () =>
    stepEach(await runningReplays(sender.db), async (id) => (await feedReplay(worker, id)) === "more");

  const engine: Engine = {
    wake: (destinationIds) => runner?.wake(destinationIds),
    replay: () => replaying?.runNow(),
    start() {
      runner = startRunner(sender);
      replaying = startLoop("replays", sender.log, REPLAY_EVERY_MS, feedReplays);
      upkeep = MAINTENANCE_JOBS.map(({ name, everyMs, run }) =>
        startLoop(name, sender.log, everyMs, () => run(worker)),
      );
    },
    async stop() {
      await Promise.all([runner, replaying, ...upkeep].map((part) => part?.stop()));
    },
  };
  const worker: Worker = { ...sender, engine };
  return engine;
}
