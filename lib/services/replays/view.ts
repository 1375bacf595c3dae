import { count, inArray } from "drizzle-orm";
import { z } from "zod";
import { deliveryQueue, type replays } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { DELIVERY_STATUSES, REPLAY_STATUSES } from "@/lib/domain/enums";
import { connectionCountsView } from "../connections/counts";

const text = z.string().optional();

export const replayView = z
  .object({
    id: z.string(),
    destinationId: z.string(),
    filter: z
      .object({
        connectionId: text,
        destinationId: text.describe("The events have a delivery to this destination."),
        status: z.enum(DELIVERY_STATUSES).optional(),
        type: text,
        from: text,
        to: text.describe("Never later than the replay's start."),
        search: text,
        q: text,
        routed: z.boolean().optional(),
        mode: z.enum(["test", "live"]).optional(),
        responseStatus: text,
      })
      .describe("The same filters as those of `GET /events`."),
    status: z.enum(REPLAY_STATUSES),
    onlyRouted: z.boolean(),
    onlyMissed: z.boolean(),
    total: z.int().describe("The number of events that matched when the replay started."),
    moreToCount: z
      .boolean()
      .describe(
        "True if there were too many events to count in time, so that `total` is only a part. A running replay goes on counting.",
      ),
    sent: z.int().describe("The number that have been attempted, whatever the response was."),
    waiting: z.int().describe("The number in the destination's queue. A replay queues its events gradually."),
    skipped: z.int().describe("The number that the route's filter skipped."),
    createdAt: z.date(),
    finishedAt: z.date().nullable(),
  })
  .meta({ id: "Replay" });

export const startedReplayView = z
  .object({
    ...replayView.shape,
    id: z.string().nullable().describe("Null for a dry run."),
    status: z.enum(REPLAY_STATUSES).nullable().describe("Null for a dry run."),
    byConnection: connectionCountsView,
  })
  .meta({ id: "StartedReplay" });

export type Replay = z.output<typeof replayView>;
export type StartedReplay = z.output<typeof startedReplayView>;

export async function withProgress(db: TeamDb, rows: (typeof replays.$inferSelect)[]): Promise<Replay[]> {
  const { replayId } = deliveryQueue;
  const ids = rows.map(({ id }) => id);
  const counts = await db
    .select({ replayId, waiting: count() }, deliveryQueue, inArray(replayId, ids))
    .groupBy(replayId);
  return rows.map(({ queued, cursor, countCursor, teamId, ...replay }) => {
    // The replay may have queued more deliveries since its row was read.
    const waiting = Math.min(queued, counts.find((row) => row.replayId === replay.id)?.waiting ?? 0);
    return { ...replay, waiting, sent: queued - waiting, moreToCount: countCursor !== null };
  });
}
