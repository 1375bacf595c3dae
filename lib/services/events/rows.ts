import { and, eq, inArray, sql } from "drizzle-orm";
import { z } from "zod";
import { KIB } from "@/lib/base/limits";
import { attempts, deliveries, destinations } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { referencesOf, type References } from "@/lib/events/references";
import { loadEventViews } from "@/lib/events/stored-event";
import type { EventView } from "@/lib/rules/event-view";
import type { Page } from "../paging";
import { revisionOf } from "../revision";
import { service } from "../service";
import { listEvents } from "./read";
import { eventView, type EventSummary } from "./view";

/** A larger body is not read for a list, so its row shows no order or tracking number. */
export const MAX_LISTED_BODY_BYTES = 128 * KIB;

export const listedDeliveryView = eventView.shape.deliveries.element.extend({
  destinationName: z.string(),
  lastAttempt: z
    .object({
      succeeded: z.boolean(),
      statusCode: z.int().nullable().describe("Null when there was no response."),
      transformFailed: z.boolean().describe("The route's transform failed, so nothing was sent."),
    })
    .nullable()
    .describe("Null until the first attempt."),
});

export type ListedDelivery = z.output<typeof listedDeliveryView>;
export type AttemptedEvent = Omit<EventSummary, "deliveries"> & { deliveries: ListedDelivery[] };
export type EventRowData = AttemptedEvent & References;

/** Every error of a transform starts with these words, and its attempt has no target because nothing was sent. */
export const isTransformFailure = ({ target, error }: { target: string | null; error: string | null }): boolean =>
  target === null && error !== null && error.startsWith("The transform");

/** Adds the destination's name and the outcome of the last attempt to each delivery of these events. */
export async function withLastAttempts(db: TeamDb, events: EventSummary[]): Promise<AttemptedEvent[]> {
  const { id, eventId, destinationId, status, attemptCount } = deliveries;
  const { succeeded, statusCode, target, error } = attempts;
  const destinationName = sql<string>`${destinations.name} || case when ${destinations.deletedAt} is null then '' else ' (deleted)' end`;
  const byEvent = new Map(events.map((event) => [event.id, [] as ListedDelivery[]]));
  const rows = await db
    .select(
      { id, eventId, destinationId, destinationName, status, succeeded, statusCode, target, error },
      deliveries,
      inArray(eventId, [...byEvent.keys()]),
    )
    .innerJoin(destinations, eq(destinations.id, destinationId))
    .leftJoin(attempts, and(eq(attempts.deliveryId, id), eq(attempts.number, attemptCount)))
    .orderBy(eventId, destinationId);
  for (const { eventId, succeeded, statusCode, target, error, ...delivery } of rows) {
    const transformFailed = isTransformFailure({ target, error });
    const lastAttempt = succeeded === null ? null : { succeeded, statusCode, transformFailed };
    byEvent.get(eventId)!.push({ ...delivery, lastAttempt });
  }
  return events.map((event) => ({ ...event, deliveries: byEvent.get(event.id)! }));
}

/** Loads the payloads of those events that are small enough to be read for a list, keyed by id. */
export async function listedPayloads(db: TeamDb, events: { id: string; size: number }[]) {
  const ids = events.filter(({ size }) => size <= MAX_LISTED_BODY_BYTES).map(({ id }) => id);
  const views = await loadEventViews(db.unscoped, db.teamId, ids);
  return new Map(views.map((view) => [view.id, view]));
}

function shipmentsOf(event: EventView) {
  try {
    return event.shipments();
  } catch {
    // A payload that its provider cannot read must not keep the list from being shown.
    return [];
  }
}

export const referencesOfEvent = (event: EventView | undefined): References =>
  referencesOf(event?.payload.fields, event?.type, event && shipmentsOf(event));

/** All that can change in the dashboard's list of events. The list polls a hash of it, which reads no payload. */
export const listAttemptedEvents = service({
  role: "viewer",
  input: listEvents.input,
  async run(context, input): Promise<Page<AttemptedEvent>> {
    const { data, nextCursor } = await listEvents(context, input);
    return { data: await withLastAttempts(context.db, data), nextCursor };
  },
});

/** Loads one page of the dashboard's list of events. */
export const listEventRows = service({
  role: "viewer",
  input: listEvents.input,
  async run(context, input): Promise<Page<EventRowData> & { revision: string }> {
    const page = await listAttemptedEvents(context, input);
    const payloads = await listedPayloads(context.db, page.data);
    const data = page.data.map((event) => ({ ...event, ...referencesOfEvent(payloads.get(event.id)) }));
    return { data, nextCursor: page.nextCursor, revision: revisionOf(page) };
  },
});
