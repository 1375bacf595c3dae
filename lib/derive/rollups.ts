import { HOUR, MINUTE } from "@/lib/base/clock";
import type { Queryable } from "@/lib/db/client";
import { LATENCY_BOUNDS_MS, TRAFFIC_COUNTERS, type TrafficCount } from "@/lib/domain/traffic-counts";

const TEAM_BUCKET_MS = 5 * MINUTE;
const SUBJECT_BUCKET_MS = HOUR;

type Rollup = Record<(typeof TRAFFIC_COUNTERS)[number], number> & {
  teamId: string;
  subjectId: string;
  bucket: Date;
  latencies: number[];
};

function spanOf(milliseconds: number): number {
  const span = LATENCY_BOUNDS_MS.findIndex((bound) => milliseconds <= bound);
  return span === -1 ? LATENCY_BOUNDS_MS.length : span;
}

function sum(tallies: TrafficCount[]): Rollup[] {
  const rollups = new Map<string, Rollup>();
  function add(tally: TrafficCount, subjectId: string, bucketMs: number): void {
    const start = tally.at - (tally.at % bucketMs);
    const rollup = rollups.get(subjectId + start) ?? {
      ...{ teamId: tally.teamId, subjectId, bucket: new Date(start) },
      ...{ received: 0, duplicates: 0, rejected: 0, delivered: 0, failedAttempts: 0, dead: 0 },
      latencies: Array<number>(LATENCY_BOUNDS_MS.length + 1).fill(0),
    };
    rollups.set(subjectId + start, rollup);
    for (const name of TRAFFIC_COUNTERS) rollup[name] += tally[name] ?? 0;
    for (const latency of tally.latenciesMs ?? []) rollup.latencies[spanOf(latency)]!++;
  }
  for (const tally of tallies) {
    add(tally, tally.teamId, TEAM_BUCKET_MS);
    add(tally, tally.subjectId, SUBJECT_BUCKET_MS);
  }
  return [...rollups.values()];
}

export async function addToRollups(tx: Queryable, tallies: TrafficCount[]): Promise<void> {
  if (tallies.length === 0) return;
  await tx`
    insert into rollups as r (team_id, subject_id, bucket, received, duplicates, rejected, delivered, failed_attempts, dead, latencies)
    select n.* from json_to_recordset(${JSON.stringify(sum(tallies))}::text::json) as n("teamId" text, "subjectId" text,
      bucket timestamptz, received int, duplicates int, rejected int, delivered int, "failedAttempts" int, dead int, latencies int[])
    where exists (select from teams where id = n."teamId")
    on conflict (subject_id, bucket) do update set
      received = r.received + excluded.received, duplicates = r.duplicates + excluded.duplicates,
      rejected = r.rejected + excluded.rejected, delivered = r.delivered + excluded.delivered,
      failed_attempts = r.failed_attempts + excluded.failed_attempts, dead = r.dead + excluded.dead,
      latencies = array(select a + b from unnest(r.latencies, excluded.latencies) as pair(a, b))`;
}
