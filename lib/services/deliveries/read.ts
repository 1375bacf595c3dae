import { and, desc, eq, getTableColumns, lt, lte, or, sql, type SQL } from "drizzle-orm";
import { unionAll } from "drizzle-orm/pg-core";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { isId } from "@/lib/base/ids";
import { attempts, connections, deliveries, destinations, events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { DELIVERY_STATUSES, type DeliveryStatus } from "@/lib/domain/enums";
import { unpackHeaders } from "@/lib/domain/packed-headers";
import type { TeamContext } from "../context";
import { statusInput } from "../events/filter";
import { byId, idInput } from "../input";
import { maskAttempt } from "../masked-urls";
import { BAD_CURSOR, CURSOR, limitInput, pageOf, type Page } from "../paging";
import { service } from "../service";
import { MAX_SHOWN_ATTEMPTS, type Delivery, type DeliveryDetail } from "./view";
import { deliveriesWithWaiting } from "./waiting";

export async function findDelivery(db: TeamDb, id: string): Promise<Delivery> {
  const delivery = await db.find(deliveries, eq(deliveries.id, id));
  if (!delivery) throw notFound("delivery");
  return delivery;
}

/**
 * Loads the event's headers, and the header names that its connection hides now. One may have been marked as a
 * credential after an attempt had already forwarded and recorded it.
 */
export async function headersOfEvent(db: TeamDb, id: string) {
  const [found] = await db
    .select({ headers: events.headers, hiddenNames: connections.hiddenHeaders }, events, eq(events.id, id))
    .leftJoin(connections, eq(connections.id, events.connectionId));
  return { id, headers: found?.headers ?? {}, hiddenNames: found?.hiddenNames ?? [] };
}

/**
 * Loads a delivery's latest attempts, oldest first. Attempts made since `delivery` was read are left out, so that the
 * list agrees with its status.
 */
export async function latestAttempts(
  { db, masksUrls }: TeamContext,
  delivery: Delivery,
  event: Awaited<ReturnType<typeof headersOfEvent>>,
  limit: number,
) {
  const conditions = and(eq(attempts.deliveryId, delivery.id), lte(attempts.number, delivery.attemptCount));
  const rows = await db
    .select(getTableColumns(attempts), attempts, conditions)
    .orderBy(desc(attempts.number))
    .limit(limit);
  const restored = rows.reverse().map((row) => {
    const requestHeaders = unpackHeaders(row.requestHeaders, event);
    for (const name of event.hiddenNames) delete requestHeaders?.[name];
    return { ...row, requestHeaders, responseHeaders: unpackHeaders(row.responseHeaders, event) };
  });
  return masksUrls ? restored.map(maskAttempt) : restored;
}

export const getDelivery = service({
  role: "viewer",
  input: byId,
  async run(context, { id }): Promise<DeliveryDetail> {
    const [delivery] = await deliveriesWithWaiting(context.db, eq(deliveries.id, id));
    if (!delivery) throw notFound("delivery");
    const event = await headersOfEvent(context.db, delivery.eventId);
    return { ...delivery, attempts: await latestAttempts(context, delivery, event, MAX_SHOWN_ATTEMPTS) };
  },
});

const cursorOf = ({ eventId, id }: Delivery): string => `${eventId}.${id}`;

function isCursor(text: string): boolean {
  const [eventId = "", id = "", ...rest] = text.split(".", 3);
  return isId("evt", eventId) && isId("dlv", id) && rest.length === 0;
}

/**
 * Selects the deliveries that come after the cursor. This is not written as a row comparison, because the indexes end
 * at `event_id` and need a bound on that column alone.
 */
function afterCursor(cursor: string): SQL | undefined {
  const [eventId = "", id = ""] = cursor.split(".");
  return and(lte(deliveries.eventId, eventId), or(lt(deliveries.eventId, eventId), lt(deliveries.id, id)));
}

export const listDeliveries = service({
  role: "viewer",
  input: z.strictObject({
    eventId: idInput.optional().describe("Only deliveries of this event."),
    destinationId: idInput.optional().describe("Only deliveries to this destination."),
    status: statusInput.optional().describe("Only deliveries in this status. `failed` lists the dead letters."),
    limit: limitInput,
    cursor: z.string().refine(isCursor, BAD_CURSOR).optional().describe(CURSOR),
  }),
  async run({ db }, { eventId, destinationId, status, limit, cursor }): Promise<Page<Delivery>> {
    // Check the destination first. For another team's, the query would scan all its deliveries only to filter each one
    // out.
    if (destinationId && !(await db.find(destinations, eq(destinations.id, destinationId)))) return pageOf([], limit);
    const newest = (wanted?: DeliveryStatus) =>
      db
        .select(
          getTableColumns(deliveries),
          deliveries,
          eventId ? eq(deliveries.eventId, eventId) : undefined,
          destinationId ? eq(deliveries.destinationId, destinationId) : undefined,
          wanted && eq(deliveries.status, wanted),
          cursor ? afterCursor(cursor) : undefined,
        )
        .orderBy(desc(deliveries.eventId), desc(deliveries.id))
        .limit(limit + 1);
    if (status || eventId) return pageOf(await newest(status), limit, cursorOf);
    // The indexes are in the order of events only within one status, so they are read once for each.
    const [first, second, ...rest] = DELIVERY_STATUSES.map((each) => newest(each));
    const rows = await unionAll(first!, second!, ...rest)
      .orderBy(sql`event_id desc, id desc`)
      .limit(limit + 1);
    return pageOf(rows, limit, cursorOf);
  },
});
