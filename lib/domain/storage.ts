/** What happens when a team's storage is full: its oldest events are removed, or new ones get 429. */
export const WHEN_FULL = ["prune", "refuse"] as const;
export type WhenFull = (typeof WHEN_FULL)[number];
