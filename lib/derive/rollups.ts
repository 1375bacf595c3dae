import { HOUR, MINUTE } from "@/lib/base/clock";
import type { Queryable } from "@/lib/db/client";
import { LATENCY_BOUNDS_MS, TRAFFIC_COUNTERS, type TrafficCount } from "@/lib/domain/traffic-counts";

const TEAM_BUCKET_MS = 5 * MINUTE;
const SUBJECT_BUCKET_MS = HOUR;

/** The traffic of one subject (a team, connection, route or destination) in the period that starts at `bucket`. */
type Rollup = Record<(typeof TRAFFIC_COUNTERS)[number], number> & {
  teamId: string;
  subjectId: string;
  bucket: Date;
  /** A histogram, whose bounds are `LATENCY_BOUNDS_MS`. */
  latencies: number[];
};

function latencyBucketOf(milliseconds: number): number {
  const index = LATENCY_BOUNDS_MS.findIndex((bound) => milliseconds <= bound);
  return index === -1 ? LATENCY_BOUNDS_MS.length : index;
}

function toRollups(counts: TrafficCount[]): Rollup[] {
  const rollups = new Map<string, Rollup>();
  function add(count: TrafficCount, subjectId: string, bucketMs: number): void {
    const start = count.at - (count.at % bucketMs);
    const rollup = rollups.get(subjectId + start) ?? {
      teamId: count.teamId,
      subjectId,
      bucket: new Date(start),
      received: 0,
      duplicates: 0,
      rejected: 0,
      refused: 0,
      delivered: 0,
      failedAttempts: 0,
      dead: 0,
      latencies: Array<number>(LATENCY_BOUNDS_MS.length + 1).fill(0),
    };
    rollups.set(subjectId + start, rollup);
    for (const name of TRAFFIC_COUNTERS) rollup[name] += count[name] ?? 0;
    for (const latency of count.latenciesMs ?? []) rollup.latencies[latencyBucketOf(latency)]!++;
  }
  for (const count of counts) {
    add(count, count.teamId, TEAM_BUCKET_MS);
    add(count, count.subjectId, SUBJECT_BUCKET_MS);
    if (count.routeId) add(count, count.routeId, SUBJECT_BUCKET_MS);
  }
  return [...rollups.values()];
}

/** Adds traffic counts to the roll-ups that the charts read. Counts of a team that no longer exists are dropped. */
export async function addToRollups(tx: Queryable, counts: TrafficCount[]): Promise<void> {
  if (counts.length === 0) return;
  await tx`
    insert into rollups as r (team_id, subject_id, bucket, received, duplicates, rejected, refused, delivered,
      failed_attempts, dead, latencies)
    select n.* from json_to_recordset(${JSON.stringify(toRollups(counts))}::text::json) as n("teamId" text, "subjectId" text,
      bucket timestamptz, received int, duplicates int, rejected int, refused int, delivered int,
      "failedAttempts" int, dead int, latencies int[])
    where exists (select from teams where id = n."teamId")
    on conflict (subject_id, bucket) do update set
      received = r.received + excluded.received, duplicates = r.duplicates + excluded.duplicates,
      rejected = r.rejected + excluded.rejected, refused = r.refused + excluded.refused,
      delivered = r.delivered + excluded.delivered,
      failed_attempts = r.failed_attempts + excluded.failed_attempts, dead = r.dead + excluded.dead,
      latencies = array(select a + b from unnest(r.latencies, excluded.latencies) as pair(a, b))`;
}
