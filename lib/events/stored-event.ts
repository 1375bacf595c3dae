import { and, eq, inArray, sql } from "drizzle-orm";
import type { JsonObject } from "@/lib/base/json";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Executor } from "@/lib/db/client";
import { connections, events } from "@/lib/db/schema";
import type { ShipmentReport } from "@/lib/domain/shipments";
import { configureProvider } from "@/lib/providers";
import type { EventView } from "@/lib/rules/event-view";

/** An event's row, with what its connection says about reading it. */
export interface StoredEvent extends Omit<EventView, "payload" | "shipments"> {
  body: Buffer;
  options: JsonObject | null;
  /** The headers that are marked as credentials now, which may be more than when the event came. */
  hiddenHeaderNames: string[] | null;
}

function without(headers: HeaderMap, names: string[] | null): HeaderMap {
  return names?.length
    ? Object.fromEntries(Object.entries(headers).filter(([name]) => !names.includes(name)))
    : headers;
}

export function toEventView(event: StoredEvent): EventView {
  const { id, teamId, connectionId, provider, kind, type, receivedAt, verified } = event;
  const payload = new Payload(event.body, event.headers["content-type"]);
  const headers = without(event.headers, event.hiddenHeaderNames);
  let reports: ShipmentReport[] | undefined = kind === "alert" ? [] : undefined;
  const receiver = () => configureProvider(provider, { toleranceSeconds: null, options: event.options ?? {} });
  const shipments = () => (reports ??= receiver().shipments({ type, payload, receivedAt }));
  return { id, teamId, connectionId, provider, kind, type, receivedAt, verified, headers, payload, shipments };
}

/** In the order of `ids`, less those that the team does not have. Their bodies are read whole, so ask for few. */
export async function loadEventViews(db: Executor, teamId: string, ids: string[]): Promise<EventView[]> {
  const { id, connectionId, provider, kind, type, receivedAt, headers, body } = events;
  const rows = await db
    .select({
      ...{ id, teamId: events.teamId, connectionId, provider, kind, type, receivedAt, headers, body },
      verified: sql<boolean>`${events.verification} is not null`,
      options: connections.options,
      hiddenHeaderNames: connections.hiddenHeaders,
    })
    .from(events)
    .leftJoin(connections, eq(connections.id, connectionId))
    .where(and(eq(events.teamId, teamId), inArray(id, ids)));
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.flatMap((each) => (byId.has(each) ? toEventView(byId.get(each)!) : []));
}
