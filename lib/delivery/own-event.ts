import { deriveQueue, events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { EVENT_OVERHEAD_BYTES } from "@/lib/events/quota";
import { enqueue } from "./queue";

/** An event that Hookyard makes itself, such as an alert. Its body is JSON. */
export interface OwnEvent {
  id: string;
  kind: "alert" | "test";
  type: string;
  receivedAt: Date;
  body: Buffer;
}

/** Stores the event, and queues a delivery of it to each of these destinations. */
export async function storeOwnEvent(tx: TeamDb, event: OwnEvent, destinationIds: string[]): Promise<void> {
  const size = event.body.length;
  await tx.insert(events, {
    ...event,
    provider: "hookyard",
    path: "",
    headers: { "content-type": "application/json" },
    hiddenHeaders: [],
    verification: "Raised by Hookyard",
    recovered: false,
    size,
    storedBytes: size + EVENT_OVERHEAD_BYTES,
  });
  await tx.unscoped.insert(deriveQueue).values({ eventIds: [event.id] });
  await enqueue(
    tx,
    destinationIds.map((destinationId) => ({ eventId: event.id, destinationId, routeId: null, size })),
  );
}
