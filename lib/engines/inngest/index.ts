import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "@/lib/base/clock";
import { startLoop, type Loop } from "@/lib/base/loop";
import type { Engine } from "@/lib/delivery/engine";
import type { EngineDeps, EngineJobDeps } from "../deps";
import type { InngestClient } from "./client";
import { dueMessages, replayDue } from "./messages";
import { createDrainer } from "./runs";

/** However many events arrive, a process notifies Inngest at most this often. */
const NOTIFY_EVERY_MS = 200;
const SWEEP_EVERY_MS = 10 * SECOND;

/** Lets Inngest schedule deliveries, retries, replays and maintenance. This process notifies it of what is due. */
export function createInngestEngine(deps: EngineDeps): Engine {
  // The ids that the next notification will cover.
  const destinations = new Set<string>();
  const replays = new Set<string>();
  let loadingClient: Promise<InngestClient> | undefined;
  let notifying: Promise<void> | undefined;
  let sweeping: Loop | undefined;
  let nextNotifyAt = 0;
  let registered = false;
  let called = false;
  let wasDue = false;

  // The client is imported on first use, so that a hub on the embedded engine never loads the SDK.
  const client = () =>
    (loadingClient ??= import("./client").then(({ createInngestClient }) =>
      createInngestClient({ deps: jobDeps, drain: drainer.drain }),
    ));

  async function notify(): Promise<void> {
    // A destination that a run in this process is already claiming for needs no further run.
    const ids = [...destinations].filter((id) => !drainer.wake(id));
    const replayIds = [...replays];
    destinations.clear();
    replays.clear();
    nextNotifyAt = performance.now() + NOTIFY_EVERY_MS;
    if (ids.length + replayIds.length === 0) return;
    await (await client()).send([...(await dueMessages(deps, Infinity, ids)), ...replayIds.map(replayDue)]);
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
    const messages = await dueMessages(deps, SWEEP_EVERY_MS);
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
    flush: async () => notifying,
    start() {
      sweeping = startLoop("sweep", deps.log, SWEEP_EVERY_MS, sweep);
    },
    async stop() {
      await Promise.all([sweeping?.stop(), drainer.stop()]);
      await notifying;
    },
  };
  const jobDeps: EngineJobDeps = { ...deps, engine };
  const drainer = createDrainer(jobDeps);
  return engine;
}
