import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "@/lib/base/clock";
import { mayFreeze } from "@/lib/base/host";
import { startLoop, type Loop } from "@/lib/base/loop";
import type { Engine } from "@/lib/delivery/engine";
import type { EngineDeps, EngineJobDeps } from "../deps";
import type { InngestClient } from "./client";
import { SCHEDULED_JOBS } from "./maintenance";
import { dueMessages, minuteAfter, replayDue, stallProbe, upkeepDue } from "./messages";
import { createDrainer } from "./runs";
import { createWatchdog } from "./watchdog";

/** However many events arrive, a process notifies Inngest at most this often. */
const NOTIFY_EVERY_MS = 200;
const SWEEP_EVERY_MS = 10 * SECOND;

/** Lets Inngest schedule deliveries, retries and replays. This process notifies it of what is due. */
export function createInngestEngine(deps: EngineDeps, sweepEveryMs = SWEEP_EVERY_MS): Engine {
  // The ids that the next notification will cover.
  const destinations = new Set<string>();
  const replays = new Set<string>();
  // The minute for which maintenance is wanted, and the last one for which Inngest has been asked.
  const upkeep = { wanted: 0, sent: 0 };
  let loadingClient: Promise<InngestClient> | undefined;
  let notifying: Promise<void> | undefined;
  let checking: Promise<void> | undefined;
  let loops: Loop[] = [];
  let nextNotifyAt = 0;
  let registered = false;
  let called = false;
  let wasDue = false;

  // The client is imported on first use, so that a hub on the embedded engine never loads the SDK.
  const client = () =>
    (loadingClient ??= import("./client").then(({ createInngestClient }) =>
      createInngestClient({ deps: jobDeps, drain: drainer.drain, notified, requestUpkeep }),
    ));

  async function notify(): Promise<void> {
    // A destination that a run in this process is already claiming for needs no further run.
    const ids = [...destinations].filter((id) => !drainer.wake(id));
    const replayIds = [...replays];
    destinations.clear();
    replays.clear();
    nextNotifyAt = performance.now() + NOTIFY_EVERY_MS;
    const upkeepAt = upkeep.wanted;
    const messages = [
      ...(ids.length > 0 ? await dueMessages(deps, Infinity, { ids, takeOver: drainer.takeOver }) : []),
      ...replayIds.map(replayDue),
      ...(upkeepAt > upkeep.sent ? [upkeepDue(upkeepAt)] : []),
    ];
    if (messages.length > 0) await (await client()).send(messages);
    upkeep.sent = upkeepAt;
  }

  let notificationScheduled = false;
  /** Schedules a notification. Ids that arrive during one go in the next. If it fails, the sweep finds the work. */
  function notifySoon(): void {
    if (notificationScheduled) return;
    notificationScheduled = true;
    notifying = Promise.resolve(notifying)
      .then(() => sleep(Math.max(0, nextNotifyAt - performance.now())))
      .then(() => {
        notificationScheduled = false;
        return notify();
      })
      .catch((error) =>
        deps.log.warn({ err: error }, "Inngest could not be notified of new work, so the next sweep will send it"),
      );
  }

  const notified = async () => notifying;

  function requestUpkeep(): void {
    if (!mayFreeze()) return;
    upkeep.wanted = minuteAfter(deps.clock().getTime());
    if (upkeep.wanted > upkeep.sent) notifySoon();
  }

  /**
   * Sends Inngest a message for everything that is due, in case one was lost. The scheduled sweep cannot replace this
   * one, because a server that was wiped has lost the functions too. So if work was due at the last sweep and Inngest
   * has not called since, the functions are registered again.
   */
  async function sweep(): Promise<void> {
    const { register, send } = await client();
    const ignored = wasDue && !called;
    if (!registered || ignored) await register();
    registered = true;
    called = false;
    const messages = watchdog.isStalled()
      ? [stallProbe(deps.clock())]
      : await dueMessages(deps, sweepEveryMs, { takeOver: drainer.takeOver });
    wasDue = messages.some((message) => !("ts" in message));
    await send(messages).catch((error) => {
      registered = false;
      throw error;
    });
  }

  const engine: Engine = {
    wake(ids) {
      for (const id of ids) destinations.add(id);
      if (ids.length > 0) notifySoon();
    },
    replay(id) {
      replays.add(id);
      notifySoon();
    },
    async serve(request) {
      const response = await (await client()).serve(request);
      called ||= request.method === "POST" && response.ok;
      return response;
    },
    async flush() {
      requestUpkeep();
      await checking?.catch(() => {});
      await Promise.all([notifying, watchdog.isStalled() && drainer.settled()]);
    },
    start() {
      // A process that is frozen in the middle of a job would keep that job's locks.
      const jobs = deps.settings.ROLES.includes("background") && !mayFreeze() ? SCHEDULED_JOBS : [];
      loops = [
        startLoop("sweep", deps.log, sweepEveryMs, sweep),
        startLoop("watchdog", deps.log, sweepEveryMs, () => (checking = watchdog.check())),
        ...jobs.map(({ name, everyMs, run }) => startLoop(name, deps.log, everyMs, () => run(jobDeps))),
      ];
    },
    async stop() {
      await Promise.all([...loops.map((loop) => loop.stop()), drainer.stop()]);
      await notifying;
    },
  };
  const jobDeps: EngineJobDeps = { ...deps, engine };
  const drainer = createDrainer(jobDeps);
  const watchdog = createWatchdog(jobDeps, drainer);
  return engine;
}
