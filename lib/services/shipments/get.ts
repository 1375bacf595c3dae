import { desc, eq, inArray } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { deliveries, destinations, shipmentEntries, shipments } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { byId } from "../input";
import { service } from "../service";
import { withTimelines } from "./timelines";
import type { ShipmentDetailView } from "./view";

const MAX_DELIVERIES = 2000;

/** Finds the parcel that a shipping label linked an order to, so that the order's shipment id keeps working. */
async function findParcelOf(db: TeamDb, orderId: string) {
  const entries = shipmentEntries;
  const [link] = await db
    .select({ id: entries.linkedId }, entries, eq(entries.shipmentId, orderId), eq(entries.lane, "link"))
    .orderBy(desc(entries.occurredMs))
    .limit(1);
  return link?.id ? db.find(shipments, eq(shipments.id, link.id)) : undefined;
}

function readDeliveries(db: TeamDb, eventIds: string[]) {
  const { id, eventId, destinationId, status } = deliveries;
  return db
    .select(
      { id, eventId, destinationId, destinationName: destinations.name, status },
      deliveries,
      inArray(eventId, eventIds),
    )
    .innerJoin(destinations, eq(destinations.id, destinationId))
    .orderBy(desc(eventId), destinationId)
    .limit(MAX_DELIVERIES);
}

export const getShipment = service({
  role: "viewer",
  input: byId,
  async run(context, { id }): Promise<ShipmentDetailView> {
    const { db } = context;
    const row = (await db.find(shipments, eq(shipments.id, id))) ?? (await findParcelOf(db, id));
    const [shipment] = await withTimelines(context, row ? [row] : []);
    if (!shipment) throw notFound("shipment");
    const eventIds = shipment.timeline.flatMap((entry) => entry.eventIds);
    return { ...shipment, deliveries: await readDeliveries(db, eventIds) };
  },
});
