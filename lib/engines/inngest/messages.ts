import { MINUTE, SECOND, type Clock } from "@/lib/base/clock";
import { groupBy } from "@/lib/base/group-by";
import type { Sql } from "@/lib/db/client";
import { dueDestinations, type DueDestination } from "@/lib/delivery/due";

export const DESTINATION_DUE = "hookyard/destination.due";
export const REPLAY_DUE = "hookyard/replay.due";
export const UPKEEP_DUE = "hookyard/upkeep.due";

/** A message carries only ids, because an Inngest server logs whole messages and may lose them. */
export type Message =
  | { name: typeof DESTINATION_DUE; data: { destinationId: string; otherIds?: string[] }; id?: string; ts?: number }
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

const DESTINATIONS_PER_MESSAGE = 500;

/**
 * A team's destinations that are due now share a message. Inngest starts runs in the order of their messages, so one for
 * each would let a team with hundreds of destinations keep the others waiting.
 */
function messagesOfTeam(due: DueDestination[]): Message[] {
  const ids = due.map(({ destinationId }) => destinationId);
  const messages: Message[] = [];
  while (ids.length > 0) {
    const [destinationId, ...otherIds] = ids.splice(0, DESTINATIONS_PER_MESSAGE) as [string];
    messages.push({ name: DESTINATION_DUE, data: { destinationId, ...(otherIds.length > 0 && { otherIds }) } });
  }
  return messages;
}

/**
 * Inngest holds a message until its `ts`, so waiting costs no executions. It deduplicates by `id`, so all messages for
 * the same second cause one run.
 */
function delayedMessage({ destinationId, waitMs }: DueDestination, now: Date): Message {
  const ts = Math.ceil((now.getTime() + waitMs) / SECOND) * SECOND;
  return { name: DESTINATION_DUE, data: { destinationId }, ts, id: `${destinationId}-${ts}` };
}

export interface DueMessagesOptions {
  /** Looks only at these destinations. */
  ids?: string[];
  /** Is offered each destination that is due now. If it returns true, that destination needs no message. */
  takeOver?(due: DueDestination): boolean;
}

/** Builds the messages for the destinations that have something to send within `withinMs`. */
export async function dueMessages(
  deps: { sql: Sql; clock: Clock },
  withinMs: number,
  { ids, takeOver }: DueMessagesOptions = {},
): Promise<Message[]> {
  const all = await dueDestinations(deps, withinMs, ids);
  const later = all.filter(({ waitMs }) => waitMs > SHORT_WAIT_MS);
  const now = all.filter((due) => due.waitMs <= SHORT_WAIT_MS && !takeOver?.(due));
  return [
    ...[...groupBy(now, ({ teamId }) => teamId).values()].flatMap(messagesOfTeam),
    ...later.map((due) => delayedMessage(due, deps.clock())),
  ];
}
