import { eventType, type Inngest } from "inngest";
import { z } from "zod";
import { MINUTE, SECOND } from "@/lib/base/clock";
import { runningReplays } from "@/lib/delivery/replay";
import { feedReplay } from "@/lib/delivery/replay-feed";
import { continueRetryRequests } from "@/lib/delivery/retry-now";
import { deriveStep } from "@/lib/derive/step";
import { MAINTENANCE_JOBS, type MaintenanceJob } from "@/lib/maintenance/jobs";
import type { EngineJobDeps } from "../deps";
import { DESTINATION_DUE, dueMessages, REPLAY_DUE, replayDue, type Message } from "./messages";
import { RUN_MS, type Drainer } from "./runs";

/** How long each scheduled job may keep working in one run. */
const MAINTENANCE_MS = 45 * SECOND;

export interface FunctionParts extends Pick<Drainer, "drain"> {
  deps: EngineJobDeps;
  send(messages: Message[]): Promise<void>;
}

interface ScheduledJob extends Pick<MaintenanceJob, "name" | "everyMs"> {
  run(deps: EngineJobDeps): Promise<boolean | void>;
}

/** Calls `step` for as long as it reports more work. Returns true if the time ran out before the work did. */
async function repeat(milliseconds: number, step: () => Promise<boolean | void>): Promise<boolean> {
  const end = performance.now() + milliseconds;
  while (await step()) if (performance.now() > end) return true;
  return false;
}

/** Defines the Inngest functions. They use no Inngest steps: PostgreSQL holds the state, and each step is billed. */
export function createFunctions(inngest: Inngest, { deps, drain, send }: FunctionParts) {
  const feed = (id: string) => repeat(RUN_MS, async () => (await feedReplay(deps, id)) === "more");

  /** Logs an error and throws a generic one, because Inngest stores errors and a database error may quote a payload. */
  async function runJob<T>(job: string, work: () => Promise<T>): Promise<T> {
    try {
      const result = await work();
      await deps.engine.flush?.();
      return result;
    } catch (error) {
      deps.log.error({ err: error, job }, "an Inngest function failed, and will be run again");
    }
    throw new Error("It failed. The hub's log has the cause.");
  }

  const forward = inngest.createFunction(
    { id: "forward", triggers: [eventType(DESTINATION_DUE, { schema: z.object({ destinationId: z.string() }) })] },
    ({ event: { data } }) => runJob("forward", async () => ({ attempts: await drain(data.destinationId, send) })),
  );

  const replay = inngest.createFunction(
    { id: "replay", triggers: [eventType(REPLAY_DUE, { schema: z.object({ replayId: z.string() }) })] },
    ({ event: { data } }) =>
      runJob("replay", async () => {
        if (await feed(data.replayId)) await send([replayDue(data.replayId)]);
      }),
  );

  const jobs: ScheduledJob[] = [
    { name: "sweep", everyMs: MINUTE, run: async () => send(await dueMessages(deps, MINUTE)) },
    {
      name: "replays",
      everyMs: MINUTE,
      run: async () => void (await Promise.all((await runningReplays(deps.db)).map(feed))),
    },
    { name: "retry requests", everyMs: MINUTE, run: continueRetryRequests },
    // A serverless host has no long-lived process to run the derive loop.
    { name: "derive", everyMs: MINUTE, run: deriveStep },
    ...MAINTENANCE_JOBS,
  ];

  // Inngest servers already know this function by its id, so the id must not change.
  const maintenance = inngest.createFunction(
    { id: "upkeep", retries: 0, triggers: [{ cron: "* * * * *" }] },
    async () => {
      const minute = Math.floor(deps.clock().getTime() / MINUTE);
      const due = jobs.filter(({ everyMs }) => minute % Math.ceil(everyMs / MINUTE) === 0);
      const results = await Promise.allSettled(
        due.map(({ name, run }) => runJob(name, () => repeat(MAINTENANCE_MS, () => run(deps)))),
      );
      const failed = due.filter((_, index) => results[index]!.status === "rejected").map(({ name }) => name);
      if (failed.length > 0) throw new Error(`These jobs failed: ${failed.join(", ")}. The hub's log has the cause.`);
      return { jobs: due.map(({ name }) => name) };
    },
  );

  return { forward, replay, maintenance };
}
