import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { deliveries, events } from "@/lib/db/schema";
import { service } from "../service";

/** The event that a user came to the route editor from. */
export interface ChosenEvent {
  id: string;
  connectionId: string | null;
  type: string;
  receivedAt: Date;
  /** The status of its delivery to the route's destination. Null if it has none. */
  status: (typeof deliveries.$inferSelect)["status"] | null;
}

/** Returns undefined if there is no such event, since a link to the editor can outlast its event. */
export const getChosenEvent = service({
  role: "viewer",
  input: z.strictObject({ eventId: z.string().optional(), destinationId: z.string().default("") }),
  async run({ db }, { eventId, destinationId }): Promise<ChosenEvent | undefined> {
    if (eventId === undefined || !/^\w+$/.test(eventId)) return undefined;
    const { id, connectionId, type, receivedAt } = events;
    const [event] = await db
      .select({ id, connectionId, type, receivedAt, status: deliveries.status }, events, eq(events.id, eventId))
      .leftJoin(deliveries, and(eq(deliveries.eventId, events.id), eq(deliveries.destinationId, destinationId)));
    return event;
  },
});
