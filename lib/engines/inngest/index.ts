import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "@/lib/base/clock";
import { startLoop, type Loop } from "@/lib/base/loop";
import type { Engine } from "@/lib/delivery/engine";
import type { Sender } from "@/lib/delivery/sender";
import type { Worker } from "@/lib/maintenance/jobs";
import type { Link } from "./client";
import { createDrainer } from "./drain";
import { dueMessages, replayDue } from "./messages";

/** However many events come, a process tells Inngest of a destination no more often than this. */
const TELL_EVERY_MS = 200;
const SWEEP_EVERY_MS = 10 * SECOND;

/** Inngest runs the forwarding, the waits, the replays and the upkeep. This process only tells it what is due. */
export function createInngestEngine(sender: Sender): Engine {
  const [destinations, replays] = [new Set<string>(), new Set<string>()];
  let opening: Promise<Link> | undefined;
  let telling: Promise<void> | undefined;
  let sweeping: Loop | undefined;
  let [nextTellAt, registered, called, wasDue] = [0, false, false, false];

  // Loaded here, so that a hub on the embedded engine never loads the SDK.
  const link = () =>
    (opening ??= import("./client").then(({ createLink }) => createLink({ hub, drain: drainer.drain })));

  async function tell(): Promise<void> {
    const [ids, replayIds] = [[...destinations], [...replays]];
    [destinations, replays].forEach((set) => set.clear());
    nextTellAt = performance.now() + TELL_EVERY_MS;
    await (await link()).send([...(await dueMessages(sender, Infinity, ids)), ...replayIds.map(replayDue)]);
  }

  /** What is added while a call is under way goes in the next. What cannot be sent is left to the sweep. */
  let waiting = false;
  function tellSoon(): void {
    if (waiting) return;
    waiting = true;
    telling = Promise.resolve(telling)
      .then(() => sleep(Math.max(0, nextTellAt - performance.now())))
      .then(() => ((waiting = false), tell()))
      .catch((error) =>
        sender.log.warn({ err: error }, "Inngest could not be told of new work, which waits for the sweep"),
      );
  }

  /** Inngest's own sweep is a function, and a server that was wiped has forgotten those too. */
  async function sweep(): Promise<void> {
    const { register, send } = await link();
    const ignored = wasDue && !called;
    if (!registered || ignored) await register();
    [registered, called] = [true, false];
    const messages = await dueMessages(sender, SWEEP_EVERY_MS);
    wasDue = messages.some((message) => !("ts" in message));
    await send(messages).catch((error) => {
      registered = false;
      throw error;
    });
  }

  const engine: Engine = {
    wake(ids) {
      for (const id of ids) destinations.add(id);
      if (ids.length > 0) tellSoon();
    },
    replay(id) {
      replays.add(id);
      tellSoon();
    },
    async serve(request) {
      const response = await (await link()).serve(request);
      called ||= request.method === "POST" && response.ok;
      return response;
    },
    flush: async () => telling,
    start() {
      sweeping = startLoop("sweep", sender.log, SWEEP_EVERY_MS, sweep);
    },
    async stop() {
      await Promise.all([sweeping?.stop(), drainer.stop()]);
      await telling;
    },
  };
  const hub: Worker = { ...sender, engine };
  const drainer = createDrainer(hub);
  return engine;
}
