import { desc, eq, inArray } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { deliveries, destinations } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { byId } from "../input";
import { service } from "../service";
import { requireShipment } from "./find";
import { withTimelines } from "./timelines";
import type { ShipmentDetailView } from "./view";

const MAX_DELIVERIES = 2000;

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
    const [shipment] = await withTimelines(context, [await requireShipment(db, id)]);
    if (!shipment) throw notFound("shipment");
    const eventIds = shipment.timeline.flatMap((entry) => entry.eventIds);
    return { ...shipment, deliveries: await readDeliveries(db, eventIds) };
  },
});
