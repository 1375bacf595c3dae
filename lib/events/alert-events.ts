import { sql } from "drizzle-orm";
import { firstIdAt } from "@/lib/base/ids";

/**
 * Returns the id of the event that announces an alert's start or end, given the time of that start or end. The id is
 * computed from the alert, so it needs no column.
 */
export function alertEventId(alertId: string, at: Date): string {
  const start = firstIdAt("evt", at);
  return start + alertId.slice(start.length);
}

/**
 * A SQL condition on a row of `deliveries`: its event is not an alert. The delivery of an alert never has a route, so
 * most rows need no look-up in `events`.
 */
export const NOT_AN_ALERT = sql`(deliveries.route_id is not null
  or (select kind from events where events.id = deliveries.event_id) <> 'alert')`;
