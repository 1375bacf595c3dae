import { eq } from "drizzle-orm";
import { AppError } from "@/lib/base/errors";
import { deliveryQueue } from "@/lib/db/schema";
import { cancelWaiting } from "@/lib/delivery/queue";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";
import { findDelivery } from "./read";

export const cancelDelivery = service({
  role: "member",
  input: byId,
  async run({ db, hub, actor }, { id }) {
    const delivery = await db.transaction(async (tx) => {
      const queued = await tx.find(deliveryQueue, eq(deliveryQueue.deliveryId, id));
      if (queued) {
        await cancelWaiting(tx, { deliveryIds: [id] });
        await audit(tx, actor, "delivery.cancelled", id);
      }
      const current = await findDelivery(tx, id);
      if (queued || current.status === "cancelled") return current;
      throw new AppError(
        "conflict",
        `Only a delivery that is waiting can be cancelled, and this one is ${current.status}.`,
      );
    });
    // On an ordered destination, this delivery may have been blocking the ones behind it.
    hub.engine.wake([delivery.destinationId]);
    return delivery;
  },
});
