import { eq } from "drizzle-orm";
import { AppError, notFound } from "@/lib/base/errors";
import { batches, events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { byId } from "../input";
import { service } from "../service";

/** Returns the size of the whole request that events were split from, or undefined if it has been erased. */
export async function findBatch(db: TeamDb, batchId: string) {
  const [batch] = await db.select(
    { itemCount: batches.itemCount, size: batches.size },
    batches,
    eq(batches.id, batchId),
  );
  return batch;
}

/** Returns the whole body of the request that an event was split from. */
export const getBatchBody = service({
  role: "viewer",
  input: byId,
  async run({ db }, { id }) {
    const [event] = await db.select({ batchId: events.batchId }, events, eq(events.id, id));
    if (!event) throw notFound("event");
    if (!event.batchId) throw new AppError("not_found", "This event was not split from a batch.");
    const [batch] = await db.select({ id: batches.id, bytes: batches.body }, batches, eq(batches.id, event.batchId));
    if (!batch) throw new AppError("not_found", "The whole request was erased with another of its events.");
    return batch;
  },
});
