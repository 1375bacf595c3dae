/** What happens when a team's storage is full: its oldest events are removed, or new ones get 429. */
export const WHEN_FULL = ["prune", "refuse"] as const;
export type WhenFull = (typeof WHEN_FULL)[number];

const STORAGE_REMEDY = "Shorten the retention, or ask the operator for a larger quota.";

const UNDELIVERED_REMEDY =
  "Resend or cancel them, resume disabled destinations, or ask the operator for a larger quota.";

/** What happens when the quota is reached, by the team's `whenFull`. */
export const AT_THE_QUOTA: Record<WhenFull, string> = {
  refuse: `At 100%, new events are refused. ${STORAGE_REMEDY}`,
  prune: "At 100%, the oldest events are removed before their retention ends, starting with those that were delivered.",
};

/** Why a full team refuses events, by its `whenFull`. */
export const WHY_REFUSING: Record<WhenFull, string> = {
  refuse: `New events are being refused. ${STORAGE_REMEDY}`,
  prune:
    "New events are being refused, because all that is stored still waits to be verified or sent. Add missing secrets, resume paused destinations, or ask the operator for a larger quota.",
};

export const UNDELIVERED_AT_RISK = `Once storage is full and no delivered event is left to remove, dead letters are given up, and then events that wait for a disabled destination. ${UNDELIVERED_REMEDY}`;

/** Says how many undelivered events a team has lost to pruning. */
export const givenUp = (failed: number, waiting: number): string =>
  `Removed so far to make room: ${failed.toLocaleString("en-US")} with dead letters, and ${waiting.toLocaleString("en-US")} that waited for a disabled destination.`;

/** Explains the error code of a connection's latest refusal. */
export function whyRefused(code: string | null): string {
  const reasons: Record<string, string> = {
    hold_full: "It has no secret, and cannot hold any more requests. Add its secret.",
    too_large: "A body was over 10 MiB. Have the vendor send smaller batches.",
    rate_limited: "Too many requests were open at once. Have the vendor send more slowly.",
  };
  return reasons[code ?? ""] ?? "The hub was too busy, or its database was away. Tell the operator if it goes on.";
}
