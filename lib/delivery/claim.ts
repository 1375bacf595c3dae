import { randomUUID } from "node:crypto";
import type { Sql } from "@/lib/db/client";
import type { AttemptTrigger, DeliveryStatus } from "@/lib/domain/enums";
import { claimStatement, type ClaimRequest } from "./claim-statement";
import type { RouteOutput } from "./request";
import type { SealedDestination } from "./unseal-destination";

export { LEASE_MARGIN_SECONDS, type ClaimRequest } from "./claim-statement";

export interface ClaimedDestination extends SealedDestination {
  retrySchedule: number[];
  ordered: boolean;
  /** The destination is suspended, and this attempt tests whether it has recovered. */
  probing: boolean;
  /** All its recent attempts succeeded, the last a few seconds ago, so another success need not update its health. */
  knownHealthy: boolean;
}

/** A delivery that this process has leased, with what is needed to attempt it. */
export interface DeliveryJob extends RouteOutput {
  destination: ClaimedDestination;
  deliveryId: string;
  /** Null when the event has been erased. `status` is then null too. */
  eventId: string | null;
  /** True when the event is one of Hookyard's own alerts. */
  alert: boolean | null;
  /** A random token that shows, when the outcome is recorded, whether this job still holds the lease. */
  lease: string;
  /** The value of `performance.now()` just before the lease began. */
  leasedAt: number;
  trigger: AttemptTrigger;
  /** True when this attempt is a resend that a user asked for. */
  resend: boolean;
  /** False for a probe that is made before its delivery's next retry is due. */
  due: boolean;
  /** How many of the delivery's leases in a row have expired without a recorded outcome. */
  expiredLeases: number;
  /** True when this job has taken over from one of those leases. */
  leaseExpired: boolean;
  /** A hash of the value at the route's `orderKey`. Null when the delivery keeps to no such order. */
  orderGroup: string | null;
  /** True when other deliveries with its order key were waiting for it at the time of the claim. */
  blocksOthers: boolean;
  routeId: string | null;
  /** True when the route's transform failed in one of its latest runs, so that each run must be counted. */
  transformFailedLately: boolean;
  replayId: string | null;
  status: DeliveryStatus | null;
  attemptCount: number;
  /** How many steps of the retry schedule the delivery has used. */
  failures: number;
  /** When the delivery was created, in milliseconds since 1970. */
  createdMs: number;
  /** The size of the event's body, in bytes. */
  size: number;
}

/** What a claim got for one destination. */
export interface Claim {
  destinationId: string;
  teamId: string;
  jobs: DeliveryJob[];
  /** A limit cut the claim short, so more deliveries may be due. */
  limited: boolean;
  /** How long to wait before claiming again, if the rate limit or a concurrent claim is in the way. */
  waitMs: number | null;
}

type Row = Omit<DeliveryJob, "destination" | "lease" | "leasedAt" | "trigger"> & {
  destinationId: string;
  /** Set only on the first row. */
  summaries: (Omit<Claim, "jobs"> & { destination: ClaimedDestination | null })[] | null;
};

/**
 * Leases the deliveries that are due, respecting each destination's status, concurrency, order and rate limit. Every
 * queued attempt starts here, so those limits hold under any engine and any number of processes. A destination that
 * accepts no attempts is left out of the result.
 */
export async function claim({ sql }: { sql: Sql }, request: ClaimRequest): Promise<Claim[]> {
  const lease = randomUUID().slice(-12);
  const leasedAt = performance.now();
  const rows = await claimStatement<Row>(sql, request, lease);

  const summaries = rows[0]!.summaries ?? [];
  const claims = new Map(summaries.map((each) => [each.destinationId, { ...each, jobs: [] as DeliveryJob[] }]));
  for (const row of rows) {
    const claimed = claims.get(row.destinationId);
    if (!claimed?.destination) continue;
    const { destination } = claimed;
    const trigger: AttemptTrigger = destination.probing ? "probe" : row.resend ? "resend" : "schedule";
    claimed.jobs.push(Object.assign(row, { destination, lease, leasedAt, trigger }));
  }
  return [...claims.values()];
}
