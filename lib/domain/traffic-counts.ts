/** The upper bounds of the latency histogram's buckets. One extra bucket counts everything longer. */
export const LATENCY_BOUNDS_MS = [25, 50, 100, 250, 500, 1000, 2500, 5000, 15_000, 60_000, 600_000, 3_600_000];

export const TRAFFIC_COUNTERS = [
  "received",
  "duplicates",
  "rejected",
  "refused",
  "delivered",
  "failedAttempts",
  "dead",
] as const;

/** Traffic counts for one connection or destination at one time, which are later added to the `rollups` table. */
export interface TrafficCount extends Partial<Record<(typeof TRAFFIC_COUNTERS)[number], number>> {
  teamId: string;
  subjectId: string;
  /** The route that a destination's counts came by, which gets them too. */
  routeId?: string | null;
  /** Milliseconds since 1970. */
  at: number;
  latenciesMs?: number[];
  /** The error code that the `refused` requests got. It is left out for the quota, which is the state of the team. */
  refusal?: string;
}
