import { between, eq, gte, sql } from "drizzle-orm";
import { DAY, HOUR, later, MINUTE } from "@/lib/base/clock";
import { rollups } from "@/lib/db/schema";
import { textArray } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { LATENCY_BOUNDS_MS, TRAFFIC_COUNTERS } from "@/lib/domain/traffic-counts";
import type { Counts, Latency, Range, Traffic } from "./view";

const STEPS: Record<Range, { stepMs: number; steps: number }> = {
  "1h": { stepMs: 5 * MINUTE, steps: 12 },
  "24h": { stepMs: HOUR, steps: 24 },
  "7d": { stepMs: 6 * HOUR, steps: 28 },
  "30d": { stepMs: DAY, steps: 30 },
};

const eachCount = <Value>(value: (name: keyof Counts) => Value) =>
  Object.fromEntries(TRAFFIC_COUNTERS.map((name) => [name, value(name)])) as Record<keyof Counts, Value>;

const NO_COUNTS = eachCount(() => 0);
const SUMS = eachCount((name) => sql`sum(${rollups[name]})`.mapWith(Number));

/** The indexes of the latency histogram's buckets. The last bucket has no upper bound. */
const SPANS = Array.from({ length: LATENCY_BOUNDS_MS.length + 1 }, (_, span) => span);
const LATENCY_SUMS = sql<number[]>`json_build_array(${sql.join(
  SPANS.map((span) => sql`coalesce(sum(${rollups.latencies}[${sql.raw(String(span + 1))}]), 0)`),
  sql`, `,
)})`;

const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

function latencyOf(counts: number[]): Latency | null {
  const total = sum(counts);
  if (total === 0) return null;
  const percentile = (percent: number) =>
    LATENCY_BOUNDS_MS.find((_, span) => sum(counts.slice(0, span + 1)) * 100 >= total * percent) ?? null;
  return { p50Ms: percentile(50), p95Ms: percentile(95), p99Ms: percentile(99) };
}

/**
 * Reads the traffic of the team, a connection or a destination as a time series. Steps are aligned in UTC, and the last
 * one is still in progress.
 */
export async function readTraffic(db: TeamDb, subjectId: string, range: Range, now: Date): Promise<Traffic> {
  const { stepMs, steps } = STEPS[range];
  const firstStep = Math.floor(now.getTime() / stepMs) - steps + 1;
  const timeOf = (index: number) => new Date((firstStep + index) * stepMs);
  const step = sql`floor(date_part('epoch', ${rollups.bucket}) * 1000 / ${sql.raw(String(stepMs))})`.mapWith(Number);
  const rows = await db
    .select(
      { step, ...SUMS, latencies: LATENCY_SUMS },
      rollups,
      eq(rollups.subjectId, subjectId),
      between(rollups.bucket, timeOf(0), later(timeOf(steps), -1)),
    )
    .groupBy(step);
  const series = Array.from({ length: steps }, (_, index) => {
    const row = rows.find(({ step }) => step === firstStep + index);
    return { at: timeOf(index), ...eachCount((name) => row?.[name] ?? 0), latency: latencyOf(row?.latencies ?? []) };
  });
  const latencies = SPANS.map((span) => sum(rows.map((row) => row.latencies[span] ?? 0)));
  return {
    range,
    stepSeconds: stepMs / 1000,
    series,
    totals: eachCount((name) => sum(rows.map((row) => row[name]))),
    latency: latencyOf(latencies),
    latencySpans: latencies.map((count, span) => ({ upToMs: LATENCY_BOUNDS_MS[span] ?? null, count })),
  };
}

/**
 * Sums the last day's counts of connections, routes and destinations. Their roll-ups are hourly, so that is the current hour
 * and the 23 before it.
 */
export async function readLastDay(db: TeamDb, subjectIds: string[], now: Date): Promise<(id: string) => Counts> {
  const rows = await db
    .select(
      { id: rollups.subjectId, ...SUMS },
      rollups,
      sql`${rollups.subjectId} = any(${textArray(subjectIds)})`,
      gte(rollups.bucket, later(now, 1 - DAY)),
    )
    .groupBy(rollups.subjectId);
  const found = new Map(rows.map(({ id, ...counts }) => [id, counts]));
  return (id) => found.get(id) ?? NO_COUNTS;
}
