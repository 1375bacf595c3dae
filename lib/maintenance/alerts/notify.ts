import { eq, inArray, isNull } from "drizzle-orm";
import { deliveries, destinations, type alerts } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { storeOwnEvent } from "@/lib/delivery/own-event";
import { cancelWaiting } from "@/lib/delivery/queue";
import { alertPath } from "@/lib/domain/alerts";
import { alertEventId } from "@/lib/events/alert-events";

type Alert = typeof alerts.$inferSelect;

function notificationBody(alert: Alert, appUrl: string) {
  const { id, kind, title, detail, startedAt, endedAt, outcome } = alert;
  return {
    id,
    kind,
    phase: endedAt ? "end" : "start",
    title: endedAt ? `Ended: ${title}` : title,
    detail: outcome ?? detail,
    subject: { id: alert.subjectId, name: alert.subjectName },
    link: appUrl + alertPath(alert),
    startedAt,
    endedAt,
  };
}

/**
 * Cancels the deliveries of an alert's start that are still waiting. If one arrived after the alert's end, it would
 * open an incident at the destination that nothing closes.
 */
async function cancelStartNotification(tx: TeamDb, alert: Alert): Promise<void> {
  const waiting = await tx.select(
    { id: deliveries.id },
    deliveries,
    eq(deliveries.eventId, alertEventId(alert.id, alert.startedAt)),
    inArray(deliveries.status, ["pending", "retrying"]),
  );
  if (waiting.length > 0) await cancelWaiting(tx, { deliveryIds: waiting.map(({ id }) => id) });
}

/**
 * Stores the start or end of an alert as an event, and queues a delivery to each destination that receives alerts.
 * Returns the ids of those destinations, which the caller wakes after the commit.
 */
export async function queueNotification(tx: TeamDb, alert: Alert, appUrl: string): Promise<string[]> {
  const { endedAt, startedAt } = alert;
  if (endedAt) await cancelStartNotification(tx, alert);
  const recipients = await tx.select(
    { id: destinations.id },
    destinations,
    eq(destinations.receivesAlerts, true),
    isNull(destinations.deletedAt),
  );
  if (recipients.length === 0) return [];

  const receivedAt = endedAt ?? startedAt;
  const type = endedAt ? "alert.ended" : "alert.started";
  const body = Buffer.from(JSON.stringify(notificationBody(alert, appUrl)));
  const destinationIds = recipients.map(({ id }) => id);
  await storeOwnEvent(
    tx,
    { id: alertEventId(alert.id, receivedAt), kind: "alert", type, receivedAt, body },
    destinationIds,
  );
  return destinationIds;
}
