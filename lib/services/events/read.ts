import { desc, eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { connections, deliveries, events, eventTerms } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { newestEventIds } from "@/lib/events/newest";
import { withoutUrlToken } from "@/lib/events/stored-event";
import { byId } from "../input";
import { pageInput, pageOf } from "../paging";
import { service } from "../service";
import { filterInput, refuseBackwardRange } from "./filter";
import type { EventDetail, EventSummary } from "./view";

const summaryColumns = {
  id: events.id,
  connectionId: events.connectionId,
  provider: events.provider,
  kind: events.kind,
  type: events.type,
  receivedAt: events.receivedAt,
  method: events.method,
  duplicateCount: events.duplicateCount,
  size: events.size,
  verification: events.verification,
  recovered: events.recovered,
  testMode: events.testMode,
};

const detailColumns = {
  ...summaryColumns,
  path: events.path,
  headers: withoutUrlToken(events.headers, connections.token),
  hiddenHeaders: events.hiddenHeaders,
  callerAddress: events.callerAddress,
  batchId: events.batchId,
  repeatedAt: events.repeatedAt,
  skippedRoutes: events.skippedRoutes,
  searchCapped: eventTerms.capped,
  connectionHiddenHeaders: connections.hiddenHeaders,
};

async function withDeliveries<Row extends { id: string }>(db: TeamDb, rows: Row[]) {
  const byEvent = new Map(rows.map(({ id }) => [id, [] as EventSummary["deliveries"]]));
  const { id, eventId, destinationId, status } = deliveries;
  const found = await db
    .select({ id, eventId, destinationId, status }, deliveries, inArray(eventId, [...byEvent.keys()]))
    .orderBy(eventId, destinationId);
  for (const { eventId, ...delivery } of found) byEvent.get(eventId)!.push(delivery);
  return rows.map((row) => ({ ...row, deliveries: byEvent.get(row.id)! }));
}

/** Loads the events with these ids, newest first. */
async function readSummaries(db: TeamDb, ids: string[]): Promise<EventSummary[]> {
  const rows = await db.select(summaryColumns, events, inArray(events.id, ids)).orderBy(desc(events.id));
  return withDeliveries(db, rows);
}

/**
 * Loads the events with these ids, newest first. A header that was marked as a credential after the event arrived is
 * hidden too.
 */
export async function readDetails(db: TeamDb, ids: string[]): Promise<EventDetail[]> {
  const rows = await db
    .select(detailColumns, events, inArray(events.id, ids))
    .leftJoin(eventTerms, eq(eventTerms.eventId, events.id))
    .leftJoin(connections, eq(connections.id, events.connectionId))
    .orderBy(desc(events.id));
  return (await withDeliveries(db, rows)).map(({ connectionHiddenHeaders, ...row }) => {
    const hiddenSince = (connectionHiddenHeaders ?? []).filter((name) => Object.hasOwn(row.headers, name));
    return {
      ...row,
      headers: Object.fromEntries(Object.entries(row.headers).filter(([name]) => !hiddenSince.includes(name))),
      hiddenHeaders: [...row.hiddenHeaders, ...hiddenSince],
      repeatedAt: row.repeatedAt ?? [],
      skippedRoutes: row.skippedRoutes ?? [],
      searchCapped: row.searchCapped ?? false,
    };
  });
}

export const getEvent = service({
  role: "viewer",
  input: byId,
  async run({ db }, { id }) {
    const [event] = await readDetails(db, [id]);
    if (!event) throw notFound("event");
    return event;
  },
});

export const getEventBody = service({
  role: "viewer",
  input: byId,
  async run({ db }, { id }) {
    const [event] = await db.select({ bytes: events.body }, events, eq(events.id, id));
    if (!event) throw notFound("event");
    return { id, bytes: event.bytes };
  },
});

export const listEvents = service({
  role: "viewer",
  input: z.strictObject({ ...filterInput, ...pageInput("evt") }),
  async run({ db }, { limit, cursor, ...filter }) {
    refuseBackwardRange(filter);
    const ids = await newestEventIds(db, filter, { before: cursor, limit: limit + 1 });
    const { data, nextCursor } = pageOf(
      ids.map((id) => ({ id })),
      limit,
    );
    return {
      data: await readSummaries(
        db,
        data.map(({ id }) => id),
      ),
      nextCursor,
    };
  },
});
