import { eq, inArray, sql } from "drizzle-orm";
import { z } from "zod";
import { deliveries, deliveryQueue, destinations } from "@/lib/db/schema";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";
import { byId, idInput } from "../input";
import { service } from "../service";
import { findDestination } from "./read";

/** Counting stops once it passes this number, so that a large backlog does not make the query slow. */
const CAP = 10_000;
/** The cap is lower for the list of destinations, which makes one count for each row. */
const LIST_CAP = 1000;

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

export const countWaiting = service({
  role: "viewer",
  input: z.strictObject({ ids: z.array(idInput).max(200) }),
  async run({ db }, { ids }) {
    const count = sql<number>`(select count(*)::int from (
      select from delivery_queue where destination_id = destinations.id limit ${LIST_CAP + 1}) as capped)`;
    const rows = await db.select({ id: destinations.id, count }, destinations, inArray(destinations.id, ids));
    return { cap: LIST_CAP, counts: Object.fromEntries(rows.map((row) => [row.id, row.count])) };
  },
});
