import { eq, inArray, isNull } from "drizzle-orm";
import { deliveries, deriveQueue, destinations, events, type alerts } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { cancelWaiting, enqueue } from "@/lib/delivery/queue";
import { alertPath } from "@/lib/domain/alerts";
import { alertEventId } from "@/lib/events/alert-events";
import { EVENT_OVERHEAD_BYTES } from "@/lib/events/quota";

type Alert = typeof alerts.$inferSelect;

function messageOf(alert: Alert, appUrl: string) {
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

/** A start that arrived after its end would open an incident that nothing closes. */
async function withdrawStart(tx: TeamDb, alert: Alert): Promise<void> {
  const waiting = await tx.select(
    { id: deliveries.id },
    deliveries,
    eq(deliveries.eventId, alertEventId(alert.id, alert.startedAt)),
    inArray(deliveries.status, ["pending", "retrying"]),
  );
  if (waiting.length > 0) await cancelWaiting(tx, { deliveryIds: waiting.map(({ id }) => id) });
}

/** Stores the start or the end of an alert as an event, and queues it. Answers the destinations to wake. */
export async function announce(tx: TeamDb, alert: Alert, appUrl: string): Promise<string[]> {
  const { endedAt, startedAt } = alert;
  if (endedAt) await withdrawStart(tx, alert);
  const recipients = await tx.select(
    { id: destinations.id },
    destinations,
    eq(destinations.receivesAlerts, true),
    isNull(destinations.deletedAt),
  );
  if (recipients.length === 0) return [];

  const eventId = alertEventId(alert.id, endedAt ?? startedAt);
  const body = Buffer.from(JSON.stringify(messageOf(alert, appUrl)));
  const size = body.length;
  await tx.insert(events, {
    id: eventId,
    provider: "hookyard",
    kind: "alert",
    type: endedAt ? "alert.ended" : "alert.started",
    receivedAt: endedAt ?? startedAt,
    path: "",
    headers: { "content-type": "application/json" },
    hiddenHeaders: [],
    verification: "Raised by Hookyard",
    recovered: false,
    size,
    storedBytes: size + EVENT_OVERHEAD_BYTES,
    body,
  });
  await tx.unscoped.insert(deriveQueue).values({ eventIds: [eventId], bytes: size });
  await enqueue(
    tx,
    recipients.map(({ id }) => ({ eventId, destinationId: id, routeId: null, size })),
  );
  return recipients.map(({ id }) => id);
}
