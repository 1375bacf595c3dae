import { count, inArray } from "drizzle-orm";
import { z } from "zod";
import { deliveryQueue, type replays } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { DELIVERY_STATUSES, REPLAY_STATUSES } from "@/lib/domain/enums";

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
        q: text,
      })
      .describe("As the filters of `GET /events`."),
    status: z.enum(REPLAY_STATUSES),
    total: z.int().describe("The events that matched at the start."),
    sent: z.int().describe("Those that have had their attempt, whatever the answer was."),
    waiting: z.int().describe("Those in the destination's queue. A replay adds to them as it goes."),
    skipped: z.int().describe("Those that the route's filter left out."),
    createdAt: z.date(),
    finishedAt: z.date().nullable(),
  })
  .meta({ id: "Replay" });

export const startedReplayView = z
  .object({
    ...replayView.shape,
    id: z.string().nullable().describe("Null for a dry run."),
    status: z.enum(REPLAY_STATUSES).nullable().describe("Null for a dry run."),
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
  return rows.map(({ queued, cursor, teamId, ...replay }) => {
    // The feeder may have queued more since the replay's row was read.
    const waiting = Math.min(queued, counts.find((row) => row.replayId === replay.id)?.waiting ?? 0);
    return { ...replay, waiting, sent: queued - waiting };
  });
}
