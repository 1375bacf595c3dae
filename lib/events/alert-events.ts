import { sql } from "drizzle-orm";
import { firstIdAt } from "@/lib/base/ids";

/** The event that tells of an alert's start or end, at that time. It follows from the alert, and so needs no column. */
export function alertEventId(alertId: string, at: Date): string {
  const start = firstIdAt("evt", at);
  return start + alertId.slice(start.length);
}

/** For a row of `deliveries`. An alert's message has no route, which spares most rows the look-up. */
export const NOT_AN_ALERT = sql`(deliveries.route_id is not null
  or (select kind from events where events.id = deliveries.event_id) <> 'alert')`;
