import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { deliveries, deliveryQueue } from "@/lib/db/schema";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";
import { byId } from "../input";
import { service } from "../service";
import { findDestination } from "./read";

/** Counting stops once it passes this number, so that a large backlog does not make the query slow. */
const CAP = 10_000;

export const backlogView = z.object({
  waiting: z.int().describe("The number of deliveries that are waiting for an attempt."),
  oldestWaitingAt: z.date().nullable().describe("When the first waiting delivery in the queue was created."),
  deadLetters: z
    .int()
    .describe("The number of deliveries that have used up their retries, not counting alert messages."),
  cap: z.int().describe("Counting stops past this, so a higher count means only that there are more."),
});

export type Backlog = z.output<typeof backlogView>;

export const getBacklog = service({
  role: "viewer",
  input: byId,
  async run({ db }, { id }): Promise<Backlog> {
    await findDestination(db, id);
    const queued = eq(deliveryQueue.destinationId, id);
    const failed = [eq(deliveries.destinationId, id), eq(deliveries.status, "failed"), NOT_AN_ALERT];
    const one = { one: sql`1`.as("one") };
    const [waiting, deadLetters, [oldest]] = await Promise.all([
      db.unscoped.$count(
        db
          .select(one, deliveryQueue, queued)
          .limit(CAP + 1)
          .as("waiting"),
      ),
      db.unscoped.$count(
        db
          .select(one, deliveries, ...failed)
          .limit(CAP + 1)
          .as("failed"),
      ),
      db
        .select({ at: deliveries.createdAt }, deliveryQueue, queued)
        .innerJoin(deliveries, eq(deliveries.id, deliveryQueue.deliveryId))
        .orderBy(deliveryQueue.position)
        .limit(1),
    ]);
    return { waiting, deadLetters, oldestWaitingAt: oldest?.at ?? null, cap: CAP };
  },
});
