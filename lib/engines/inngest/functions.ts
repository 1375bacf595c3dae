import { eventType, type Inngest } from "inngest";
import { z } from "zod";
import { MINUTE, SECOND } from "@/lib/base/clock";
import { runningReplays } from "@/lib/delivery/replay";
import { feedReplay } from "@/lib/delivery/replay-feed";
import { deriveStep } from "@/lib/derive/step";
import { MAINTENANCE_JOBS, type MaintenanceJob, type Worker } from "@/lib/maintenance/jobs";
import { RUN_MS, type Drainer } from "./drain";
import { DESTINATION_DUE, dueMessages, REPLAY_DUE, replayDue, type Message } from "./messages";

const UPKEEP_MS = 45 * SECOND;

export interface Parts extends Pick<Drainer, "drain"> {
  hub: Worker;
  send(messages: Message[]): Promise<void>;
}

/** True when time ran out first. */
async function repeat(milliseconds: number, step: () => Promise<boolean | void>): Promise<boolean> {
  const end = performance.now() + milliseconds;
  while (await step()) if (performance.now() > end) return true;
  return false;
}

/** None has steps, since PostgreSQL holds what a step would remember, and each step is an execution to pay for. */
export function createFunctions(inngest: Inngest, { hub, drain, send }: Parts) {
  const feed = (id: string) => repeat(RUN_MS, async () => (await feedReplay(hub, id)) === "more");

  /** Inngest keeps the errors that it is given, and a database's error may quote a payload. */
  async function guarded<T>(job: string, work: () => Promise<T>): Promise<T> {
    try {
      const result = await work();
      await hub.engine.flush?.();
      return result;
    } catch (error) {
      hub.log.error({ err: error, job }, "an Inngest function failed, and will be run again");
    }
    throw new Error("It failed. The hub's log has the cause.");
  }

  const forward = inngest.createFunction(
    { id: "forward", triggers: [eventType(DESTINATION_DUE, { schema: z.object({ destinationId: z.string() }) })] },
    ({ event: { data } }) =>
      guarded("forward", async () => {
        const { attempts, overtaken } = await drain(data.destinationId);
        if (!overtaken) await send(await dueMessages(hub, Infinity, [data.destinationId]));
        return { attempts };
      }),
  );

  const replay = inngest.createFunction(
    { id: "replay", triggers: [eventType(REPLAY_DUE, { schema: z.object({ replayId: z.string() }) })] },
    ({ event: { data } }) =>
      guarded("replay", async () => {
        if (await feed(data.replayId)) await send([replayDue(data.replayId)]);
      }),
  );

  const jobs: MaintenanceJob[] = [
    { name: "sweep", everyMs: MINUTE, run: async () => send(await dueMessages(hub, MINUTE)) },
    {
      name: "replays",
      everyMs: MINUTE,
      run: async () => void (await Promise.all((await runningReplays(hub.db)).map(feed))),
    },
    // A serverless host has no process that lives on to do this.
    { name: "derive", everyMs: MINUTE, run: deriveStep },
    ...MAINTENANCE_JOBS,
  ];

  const upkeep = inngest.createFunction({ id: "upkeep", retries: 0, triggers: [{ cron: "* * * * *" }] }, async () => {
    const minute = Math.floor(hub.clock().getTime() / MINUTE);
    const due = jobs.filter(({ everyMs }) => minute % Math.ceil(everyMs / MINUTE) === 0);
    const results = await Promise.allSettled(
      due.map(({ name, run }) => guarded(name, () => repeat(UPKEEP_MS, () => run(hub)))),
    );
    const failed = due.filter((_, index) => results[index]!.status === "rejected").map(({ name }) => name);
    if (failed.length > 0) throw new Error(`These jobs failed: ${failed.join(", ")}. The hub's log has the cause.`);
    return { jobs: due.map(({ name }) => name) };
  });

  return { forward, replay, upkeep };
}
