import { eq, isNull } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { events, routes } from "@/lib/db/schema";
import { whySkipped } from "@/lib/rules/filter";
import { byId } from "../input";
import { service } from "../service";
import { listedPayloads, referencesOfEvent } from "./rows";

/** One of the routes that an event's connection has now. */
export interface CurrentRoute {
  id: string;
  destinationId: string;
  /** Whether it was added after the event arrived. */
  addedLater: boolean;
  /** Whether its types and filter, as they are now, take the event. Undefined if that was not worked out. */
  takesItNow?: boolean;
}

/** Reads what an event is about, and what its connection's routes would do with it if it arrived now. */
export const getEventRouting = service({
  role: "viewer",
  input: byId,
  async run({ db }, { id }) {
    const { connectionId, receivedAt, size } = events;
    const [event] = await db.select({ connectionId, receivedAt, size }, events, eq(events.id, id));
    if (!event) throw notFound("event");
    const view = (await listedPayloads(db, [{ id, size: event.size }])).get(id);
    const { destinationId, eventTypes, filter, synchronous, createdAt } = routes;
    const rows = await db
      .select(
        { id: routes.id, destinationId, eventTypes, filter, synchronous, createdAt },
        routes,
        eq(routes.connectionId, event.connectionId ?? ""),
        isNull(routes.deletedAt),
      )
      .orderBy(routes.id);
    const current = rows.map((route): CurrentRoute => ({
      id: route.id,
      destinationId: route.destinationId,
      addedLater: route.createdAt > event.receivedAt,
      takesItNow: view && !route.synchronous ? whySkipped(route, view) === undefined : undefined,
    }));
    return { references: referencesOfEvent(view), routes: current };
  },
});
