import { eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { AppError, notFound } from "@/lib/base/errors";
import { deliveries, destinations } from "@/lib/db/schema";
import { queueResends } from "@/lib/delivery/queue";
import { audit } from "../audit/record";
import type { TeamContext } from "../context";
import { byId, idInput } from "../input";
import { service } from "../service";
import { findDelivery } from "./read";

const MAX_SELECTION = 1000;

/**
 * Queues one more attempt for each delivery, and returns how many were queued. It skips any whose destination is
 * deleted.
 */
async function resend({ db, hub, actor }: TeamContext, ids: string[]): Promise<number> {
  const queued = await db.transaction(async (tx) => {
    const found = await tx
      .select(
        { id: deliveries.id, destinationId: deliveries.destinationId, deletedAt: destinations.deletedAt },
        deliveries,
        inArray(deliveries.id, ids),
      )
      .innerJoin(destinations, eq(destinations.id, deliveries.destinationId));
    if (found.length < ids.length) throw notFound("delivery");
    const sendable = found.filter(({ deletedAt }) => !deletedAt);
    const deliveryIds = sendable.map(({ id }) => id);
    if (deliveryIds.length === 0) return [];
    await queueResends(tx, deliveryIds);
    if (deliveryIds.length === 1) await audit(tx, actor, "delivery.resent", deliveryIds[0]!);
    else await audit(tx, actor, "deliveries.resent", null, { count: deliveryIds.length, deliveryIds });
    return sendable;
  });
  hub.engine.wake([...new Set(queued.map(({ destinationId }) => destinationId))]);
  return queued.length;
}

export const resendDelivery = service({
  role: "member",
  input: byId,
  async run(context, { id }) {
    if ((await resend(context, [id])) === 0) {
      throw new AppError("conflict", "This delivery's destination was deleted. Send the event to another one.");
    }
    return findDelivery(context.db, id);
  },
});

export const resendDeliveries = service({
  role: "member",
  input: z.strictObject({
    deliveryIds: z
      .array(idInput)
      .min(1, "must name at least one delivery")
      .max(MAX_SELECTION, `must name at most ${MAX_SELECTION} deliveries; a replay takes any number`),
  }),
  async run(context, { deliveryIds }) {
    const ids = [...new Set(deliveryIds)];
    const queued = await resend(context, ids);
    return { queued, skipped: ids.length - queued };
  },
});
