import { eventType, type Inngest } from "inngest";
import { z } from "zod";
import { MINUTE, SECOND } from "@/lib/base/clock";
import { mayFreeze } from "@/lib/base/host";
import { recordRun } from "@/lib/delivery/engine-stall";
import { feedReplay } from "@/lib/delivery/replay-feed";
import type { EngineJobDeps } from "../deps";
import { nextSilenceAt, SCHEDULED_JOBS, UPKEEP_EVERY_MINUTES, type ScheduledJob } from "./maintenance";
import {
  DESTINATION_DUE,
  dueMessages,
  minuteAfter,
  REPLAY_DUE,
  replayDue,
  UPKEEP_DUE,
  upkeepDue,
  type Message,
} from "./messages";
import { RUN_MS, type Drainer } from "./runs";

/** How long each scheduled job may keep working in one run. */
const MAINTENANCE_MS = 45 * SECOND;

const DUE_DESTINATIONS = z.object({ destinationId: z.string(), otherIds: z.array(z.string()).optional() });

export interface FunctionParts extends Pick<Drainer, "drain"> {
  deps: EngineJobDeps;
  send(messages: Message[]): Promise<void>;
  /** Resolves when the calls of the engine's `wake` and `replay` so far have been passed on to Inngest. */
  notified(): Promise<void>;
  /** Asks for an `upkeep` run within a minute, if this process cannot be relied on to do the maintenance itself. */
  requestUpkeep(): void;
}

/** Calls `step` for as long as it reports more work. Returns true if the time ran out before the work did. */
async function repeat(milliseconds: number, step: () => Promise<boolean | void>): Promise<boolean> {
  const end = performance.now() + milliseconds;
  while (await step()) if (performance.now() > end) return true;
  return false;
}

/** Defines the Inngest functions. They use no Inngest steps: PostgreSQL holds the state, and each step is billed. */
export function createFunctions(inngest: Inngest, { deps, drain, send, notified, requestUpkeep }: FunctionParts) {
  /** Logs an error and throws a generic one, because Inngest stores errors and a database error may quote a payload. */
  async function runJob<T>(job: string, work: () => Promise<T>): Promise<T> {
    try {
      const result = await work();
      await notified();
      return result;
    } catch (error) {
      deps.log.error({ err: error, job }, "an Inngest function failed, and will be run again");
    }
    throw new Error("It failed. The hub's log has the cause.");
  }

  const forward = inngest.createFunction(
    { id: "forward", triggers: [eventType(DESTINATION_DUE, { schema: DUE_DESTINATIONS })] },
    ({ event: { data }, runId }) =>
      runJob("forward", async () => {
        await recordRun(deps.sql);
        const report = await drain([data.destinationId, ...(data.otherIds ?? [])], send, runId);
        if (report.attempts > 0) requestUpkeep();
        return report;
      }),
  );

  const replay = inngest.createFunction(
    { id: "replay", triggers: [eventType(REPLAY_DUE, { schema: z.object({ replayId: z.string() }) })] },
    ({ event: { data } }) =>
      runJob("replay", async () => {
        const { replayId } = data;
        let state: Awaited<ReturnType<typeof feedReplay>> | undefined;
        const more = await repeat(RUN_MS, async () => (state = await feedReplay(deps, replayId)) === "more");
        if (more) await send([replayDue(replayId)]);
        return { replayId, state };
      }),
  );

  const upkeepAfter = (time: number) => send([upkeepDue(minuteAfter(time))]);

  async function scheduleSilenceCheck(): Promise<void> {
    const at = mayFreeze() ? await nextSilenceAt(deps.sql, deps.clock()) : undefined;
    if (at !== undefined) await upkeepAfter(at);
  }

  const jobs: Omit<ScheduledJob, "everyMs">[] = [
    { name: "sweep", run: async () => send(await dueMessages(deps, UPKEEP_EVERY_MINUTES * MINUTE)) },
    { name: "derive", run: () => deps.derive() },
    { name: "silence", run: scheduleSilenceCheck },
    ...SCHEDULED_JOBS,
  ];

  // Inngest servers already know this function by its id, so the id must not change.
  const maintenance = inngest.createFunction(
    { id: "upkeep", retries: 0, triggers: [{ cron: `*/${UPKEEP_EVERY_MINUTES} * * * *` }, { event: UPKEEP_DUE }] },
    async () => {
      const results = await Promise.allSettled(
        jobs.map(({ name, run }) => runJob(name, () => repeat(MAINTENANCE_MS, () => run(deps)))),
      );
      const namesOf = (matches: (result: PromiseSettledResult<boolean>) => boolean) =>
        jobs.filter((_, index) => matches(results[index]!)).map(({ name }) => name);
      const unfinished = namesOf((result) => result.status === "fulfilled" && result.value);
      const failed = namesOf((result) => result.status === "rejected");
      if (mayFreeze() && unfinished.length + failed.length > 0) await upkeepAfter(deps.clock().getTime());
      if (failed.length > 0) throw new Error(`These jobs failed: ${failed.join(", ")}. The hub's log has the cause.`);
      return { jobs: jobs.map(({ name }) => name), unfinished };
    },
  );

  return { forward, replay, maintenance };
}
