import { eq, getTableColumns, isNull, sql, type SQL } from "drizzle-orm";
import { deliveries, deliveryQueue, destinations } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { Waiting } from "./view";

async function firstInQueue(db: TeamDb, ...conditions: SQL[]) {
  const [first] = await db
    .select({ id: deliveries.id, eventId: deliveries.eventId }, deliveryQueue, ...conditions)
    .innerJoin(deliveries, eq(deliveries.id, deliveryQueue.deliveryId))
    .orderBy(deliveryQueue.position)
    .limit(1);
  return first;
}

function queuedDeliveries(db: TeamDb, condition: SQL) {
  const columns = {
    deliveryId: deliveries.id,
    destinationId: destinations.id,
    status: destinations.status,
    type: destinations.type,
    ordered: destinations.ordered,
    unconfirmed: sql<boolean>`${destinations.confirmationHash} is not null`,
    leased: sql<boolean>`${deliveryQueue.lease} is not null`,
    due: sql<boolean>`${deliveryQueue.dueAt} <= now()`,
    heldBack: sql<boolean | null>`${destinations.retryAfterAt} > now()`,
    delayed: sql<boolean>`${deliveries.status} = 'pending' and ${deliveries.nextAttemptAt} is not null`,
    blockingKey: sql<string | null>`case when ${deliveryQueue.dueAt} = 'infinity' then ${deliveryQueue.orderKey} end`,
    resends: deliveryQueue.resends,
  };
  return db
    .select(columns, deliveries, condition)
    .innerJoin(deliveryQueue, eq(deliveryQueue.deliveryId, deliveries.id))
    .innerJoin(destinations, eq(destinations.id, deliveries.destinationId));
}

type Queued = Awaited<ReturnType<typeof queuedDeliveries>>[number];

/** Finds the delivery whose turn it is, if this one must keep to an order. */
async function firstInOrder(db: TeamDb, { ordered, resends, destinationId, blockingKey }: Queued) {
  if (resends > 0) return undefined;
  if (ordered) return firstInQueue(db, eq(deliveryQueue.destinationId, destinationId));
  if (!blockingKey) return undefined;
  return firstInQueue(db, eq(deliveryQueue.orderKey, blockingKey), isNull(deliveryQueue.blockedDueAt));
}

async function whyWaiting(db: TeamDb, queued: Queued): Promise<Waiting> {
  const because = (reason: Waiting["reason"]): Waiting => ({ reason, behindEventId: null });
  if (queued.leased && !queued.due) return because("sending");
  if (queued.unconfirmed) return because("unconfirmed");
  if (queued.status !== "active") return because(queued.status);
  const first = await firstInOrder(db, queued);
  if (first && first.id !== queued.deliveryId) return { reason: "order", behindEventId: first.eventId };
  if (!queued.due) return because(queued.delayed ? "delay" : "retry");
  if (queued.heldBack) return because("retry_after");
  return because(queued.type === "listener" || queued.type === "pull" ? "listener" : "turn");
}

/** Loads the deliveries that match `condition`. Each one that is in the queue comes with the reason why it is waiting. */
export async function deliveriesWithWaiting(db: TeamDb, condition: SQL) {
  // The queue must be read before the deliveries. A client that sees "not waiting" stops polling, so the same response
  // must have the final status.
  const reasons = new Map<string, Waiting>();
  for (const queued of await queuedDeliveries(db, condition))
    reasons.set(queued.deliveryId, await whyWaiting(db, queued));
  const rows = await db.select(getTableColumns(deliveries), deliveries, condition).orderBy(deliveries.destinationId);
  return rows.map((row) => ({ ...row, waiting: reasons.get(row.id) ?? null }));
}
