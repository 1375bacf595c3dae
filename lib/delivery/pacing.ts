import { createBatcher } from "@/lib/base/batcher";
import { MINUTE } from "@/lib/base/clock";

/** Starting this many attempts takes a few milliseconds, which is then the longest that a vendor's request waits. */
export const ATTEMPTS_PER_TURN = 32;

/**
 * Resolves when an attempt of this team may start. A claim can lease hundreds of deliveries, and starting them all at
 * once would hold up everything else on the thread. So each turn of the event loop starts a few, and teams take turns.
 */
export const waitForTurn = createBatcher<string, string>({
  write: async (teamIds) => teamIds,
  mayBeCausedByOneItem: () => false,
  groupOf: (teamId) => teamId,
  concurrency: 1,
  maxItems: ATTEMPTS_PER_TURN,
  timeoutMs: MINUTE,
});
