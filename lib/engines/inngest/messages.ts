import { SECOND, type Clock } from "@/lib/base/clock";
import type { Sql } from "@/lib/db/client";
import { dueDestinations } from "@/lib/delivery/due";

export const DESTINATION_DUE = "hookyard/destination.due";
export const REPLAY_DUE = "hookyard/replay.due";

/** A message carries only ids, because an Inngest server logs whole messages and may lose them. */
export type Message =
  | { name: typeof DESTINATION_DUE; data: { destinationId: string }; id?: string; ts?: number }
  | { name: typeof REPLAY_DUE; data: { replayId: string } };

/** A run sleeps through a wait of up to this long. A longer wait becomes a delayed message. */
export const SHORT_WAIT_MS = SECOND;

export const replayDue = (replayId: string): Message => ({ name: REPLAY_DUE, data: { replayId } });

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
