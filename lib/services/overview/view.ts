import { z } from "zod";
import { DESTINATION_STATUSES } from "@/lib/domain/enums";
import { storageView } from "../teams/storage";

export const RANGES = ["1h", "24h", "7d", "30d"] as const;
export type Range = (typeof RANGES)[number];

/** This list and the two below are ordered worst first. */
export const CONNECTION_HEALTHS = [
  "refusing",
  "rejecting",
  "awaiting_secret",
  "silent",
  "unrouted",
  "idle",
  "healthy",
] as const;
export const DESTINATION_HEALTHS = [
  "disabled",
  "suspended",
  "failing",
  "unconfirmed",
  "paused",
  "idle",
  "healthy",
] as const;
export const PROBLEM_KINDS = [
  "storage_full",
  "requests_refused",
  "undelivered_pruned",
  "events_set_aside",
  "engine_stalled",
  "rejections",
  "destination_stopped",
  "events_spooled",
  "undelivered_at_risk",
  "storage_near_quota",
  "requests_held",
  "dead_letters",
  "transform_failing",
  "destination_failing",
  "backlog_growing",
  "connection_silent",
  "destination_unconfirmed",
  "connection_unrouted",
  "unsigned_requests",
  "storage_pruning",
] as const;

export const counts = z.object({
  received: z.int(),
  duplicates: z.int(),
  rejected: z.int(),
  refused: z.int().describe("Requests that could not be taken, for example because the team's storage was full."),
  delivered: z.int(),
  failedAttempts: z.int(),
  dead: z.int().describe("Deliveries that used up their retries."),
});

const bound = z.int().nullable();
const latency = z
  .object({ p50Ms: bound, p95Ms: bound, p99Ms: bound })
  .describe(
    "Percentiles of the time from queueing a delivery to its arrival, as upper bounds. Null means over an hour.",
  );

export const boundedCount = z.object({
  count: z.int(),
  more: z.boolean().describe("True if there are more than `count`, where counting stopped."),
});

export const problemView = z.object({
  kind: z.enum(PROBLEM_KINDS),
  subjectId: z.string().describe("A connection, a destination or the team."),
  title: z.string(),
  detail: z.string(),
  action: z.string().describe("What to do at `path`."),
  path: z.string().describe("The path of the dashboard page for this problem."),
  lastAt: z.date().nullable().describe("When it last happened. Null for a problem that is a state, and still holds."),
  acknowledged: z.boolean().describe("True if someone has acknowledged it, so that it has no banner."),
});

const subject = { id: z.string(), name: z.string(), lastDay: counts };

export const connectionHealth = z.object({
  ...subject,
  provider: z.string(),
  health: z.enum(CONNECTION_HEALTHS),
  lastEventAt: z.date().nullable(),
});

export const destinationHealth = z.object({
  ...subject,
  status: z.enum(DESTINATION_STATUSES),
  health: z.enum(DESTINATION_HEALTHS),
  lastSuccessAt: z.date().nullable(),
  backlog: boundedCount,
  deadLetters: boundedCount,
});

export const numberedPage = <Item extends z.ZodType>(item: Item) =>
  z.object({ data: z.array(item), total: z.int(), page: z.int(), pages: z.int() });

const worstFirst = <Item extends z.ZodType>(item: Item) =>
  numberedPage(item).describe("Ordered by health, worst first.");

export const trafficView = z.object({
  range: z.enum(RANGES),
  stepSeconds: z.int(),
  series: z
    .array(counts.extend({ at: z.date().describe("The step's start."), latency: latency.nullable() }))
    .describe("Oldest first. The last step is still in progress."),
  totals: counts,
  latency: latency.nullable(),
  latencySpans: z.array(z.object({ upToMs: bound, count: z.int() })),
});

export const overviewView = trafficView.extend({
  backlog: boundedCount.describe("Deliveries that are waiting for an attempt."),
  storage: storageView,
  attention: z.object({
    data: z
      .array(problemView)
      .describe("At most 20, with some of each kind. The most urgent come first, and acknowledged ones last."),
    total: z.int(),
  }),
  connections: worstFirst(connectionHealth),
  destinations: worstFirst(destinationHealth),
  setup: z
    .object({
      connection: z.boolean(),
      secret: z.boolean(),
      destination: z.boolean(),
      route: z.boolean(),
      event: z.boolean(),
      delivery: z.boolean(),
    })
    .describe("Which steps of setting up are done. A test inbox counts neither as a destination nor for a delivery."),
});

export type OverviewView = z.output<typeof overviewView>;
export type Traffic = z.output<typeof trafficView>;
export type ConnectionHealth = (typeof CONNECTION_HEALTHS)[number];
export type DestinationHealth = (typeof DESTINATION_HEALTHS)[number];
export type Counts = z.output<typeof counts>;
export type Latency = z.output<typeof latency>;
export type BoundedCount = z.output<typeof boundedCount>;
export type Problem = z.output<typeof problemView>;
/** A problem before its subject and its acknowledgement are filled in. */
export type FoundProblem = Pick<Problem, "kind" | "title" | "detail" | "action" | "path"> & { lastAt?: Date | null };
