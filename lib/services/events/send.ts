import { and, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { deliveries, events, routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { enqueue, queueResends } from "@/lib/delivery/queue";
import { audit } from "../audit/record";
import type { Delivery } from "../deliveries/view";
import { findDestination } from "../destinations/read";
import { idInput } from "../input";
import { service } from "../service";

async function routeBetween(tx: TeamDb, connectionId: string | null, destinationId: string): Promise<string | null> {
  if (!connectionId) return null;
  const pair = and(eq(routes.connectionId, connectionId), eq(routes.destinationId, destinationId));
  return (await tx.find(routes, and(pair, isNull(routes.deletedAt))))?.id ?? null;
}

/**
 * Sends one event to a destination. If a route joins the two, its format applies but its filter does not, because the
 * user chose this event explicitly.
 */
export const sendEvent = service({
  role: "member",
  input: z.strictObject({ id: idInput, destinationId: idInput }),
  async run({ db, hub, actor }, { id, destinationId }): Promise<Delivery> {
    const delivery = await db.transaction(async (tx) => {
      // The lock keeps the event from being erased or pruned before the new delivery is committed.
      const [event] = await tx
        .select({ connectionId: events.connectionId, size: events.size }, events, eq(events.id, id))
        .for("key share");
      if (!event) throw notFound("event");
      await findDestination(tx, destinationId);
      const pair = and(eq(deliveries.eventId, id), eq(deliveries.destinationId, destinationId));
      const earlier = await tx.find(deliveries, pair);
      if (earlier) await queueResends(tx, [earlier.id]);
      else {
        const routeId = await routeBetween(tx, event.connectionId, destinationId);
        await enqueue(tx, [{ eventId: id, destinationId, routeId, size: event.size }]);
      }
      await audit(tx, actor, "event.sent", id, { destinationId });
      return (await tx.find(deliveries, pair))!;
    });
    hub.engine.wake([destinationId]);
    return delivery;
  },
});
