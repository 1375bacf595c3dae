import { MINUTE, SECOND, type Clock } from "@/lib/base/clock";
import type { Sql } from "@/lib/db/client";
import { dueDestinations } from "@/lib/delivery/due";

export const DESTINATION_DUE = "hookyard/destination.due";
export const REPLAY_DUE = "hookyard/replay.due";
export const UPKEEP_DUE = "hookyard/upkeep.due";

/** A message carries only ids, because an Inngest server logs whole messages and may lose them. */
export type Message =
  | { name: typeof DESTINATION_DUE; data: { destinationId: string }; id?: string; ts?: number }
  | { name: typeof REPLAY_DUE; data: { replayId: string } }
  | { name: typeof UPKEEP_DUE; data: Record<string, never>; id: string; ts: number };

/** A run sleeps through a wait of up to this long. A longer wait becomes a delayed message. */
export const SHORT_WAIT_MS = SECOND;

export const replayDue = (replayId: string): Message => ({ name: REPLAY_DUE, data: { replayId } });

/** The start of the first minute after a time. */
export const minuteAfter = (time: number): number => (Math.floor(time / MINUTE) + 1) * MINUTE;

/** Asks for maintenance at the start of a minute. All messages for the same minute cause one run. */
export const upkeepDue = (ts: number): Message => ({ name: UPKEEP_DUE, data: {}, ts, id: `upkeep-${ts}` });

/**
 * The only message that the sweep sends during a stall, so that no messages pile up and are billed when it ends. It
 * names no real destination. Its run ends the stall, and the next sweep then sends what is due.
 */
export const stallProbe = (now: Date): Message => ({
  name: DESTINATION_DUE,
  data: { destinationId: "probe" },
  id: `probe-${minuteAfter(now.getTime())}`,
});

/**
 * Builds a message for each destination that has something to send within `withinMs`. Inngest holds a message until its
 * `ts`, so waiting costs no executions. It deduplicates by `id`, so all messages for the same second cause one run.
 */
export async function dueMessages(
  deps: { sql: Sql; clock: Clock },
  withinMs: number,
  ids?: string[],
): Promise<Message[]> {
  return (await dueDestinations(deps, withinMs, ids)).map(({ destinationId, waitMs }) => {
    const message = { name: DESTINATION_DUE, data: { destinationId } } as const;
    if (waitMs <= SHORT_WAIT_MS) return message;
    const ts = Math.ceil((deps.clock().getTime() + waitMs) / SECOND) * SECOND;
    return { ...message, ts, id: `${destinationId}-${ts}` };
  });
}
