import { Payload } from "@/lib/base/payload";
import type { Settings } from "@/lib/base/settings";
import type { duplicates } from "@/lib/db/schema";
import { connectionUrl, type LoadedConnection } from "./connection";
import { routedEvent, type NewEvent } from "./new-event";
import type { ReceivedRequest } from "./request";
import type { Accepted } from "./verify";

/**
 * Builds the event for a kept duplicate that a user releases. It has the duplicate's time of arrival and follows the
 * connection's current routes. It gets no deduplication key, because the earlier event has that.
 */
export function releasedEvent(
  settings: Settings,
  connection: LoadedConnection,
  duplicate: typeof duplicates.$inferSelect,
): NewEvent {
  const { method, path, headers, receivedAt, callerAddress, verification, secretId, body } = duplicate;
  const request: ReceivedRequest = {
    method,
    url: connectionUrl(settings, connection.token) + path,
    rest: path,
    headers,
    payload: new Payload(body, headers["content-type"]),
    receivedAt,
    callerAddress,
  };
  const accepted: Accepted = { outcome: "accepted", verification, secretId, signedBody: body };
  const event = routedEvent(connection, request, accepted);
  return { ...event, hiddenHeaders: [...duplicate.hiddenHeaders, ...event.hiddenHeaders], dedup: null };
}
