import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import { SECOND } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { deliveryQueue, destinations, routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { leaseForConsumer, releaseListenerLeases } from "@/lib/delivery/listener";
import { DESTINATION_STATUSES } from "@/lib/domain/enums";
import { idInput, integerBetween } from "../input";
import { service } from "../service";
import { findListener } from "./find";

export const POLL_INTERVAL_MS = 200;
/** This must stay below the 10 seconds that a hub gives requests in flight when it shuts down. */
const MAX_WAIT_SECONDS = 8;

export const waitSecondsInput = integerBetween(0, MAX_WAIT_SECONDS)
  .default(0)
  .describe("How long to wait for a delivery.");

export const nextView = z.object({
  status: z
    .enum(DESTINATION_STATUSES)
    .describe("The listener's status. While it is not `active`, its deliveries wait."),
  delivery: z
    .object({
      id: z.string(),
      eventId: z.string(),
      type: z.string(),
      headers: z
        .record(z.string(), z.string())
        .describe("The headers that an HTTP destination would get, with a fresh signature."),
      body: z.string().describe("The request body, in base64."),
      timeoutSeconds: z.number(),
      receipt: z.string().describe("Send this back when you report the response."),
    })
    .nullable()
    .describe("Null if no delivery was ready within `waitSeconds`."),
});

export type Next = z.output<typeof nextView>;

async function findListenerOfSession(db: TeamDb, id: string, session: string) {
  const listener = await findListener(db, id);
  if (listener.listenerSession === session) return listener;
  throw new AppError("conflict", "Another run has taken this listener over. Give each run its own name.");
}

async function requireRoute(db: TeamDb, id: string): Promise<void> {
  if (await db.find(routes, and(eq(routes.destinationId, id), isNull(routes.deletedAt)))) return;
  throw new AppError("conflict", "This listener's route or connection was deleted, so no event can come.");
}

/** Long-polls for the listener's next delivery. One that was leased earlier and got no response is returned again. */
export const nextDelivery = service({
  role: "member",
  changesNoSettings: true,
  input: z.strictObject({
    id: idInput,
    session: idInput,
    waitSeconds: waitSecondsInput,
  }),
  async run({ db, hub, signal }, { id, session, waitSeconds }): Promise<Next> {
    const deadline = performance.now() + waitSeconds * SECOND;
    let { status } = await findListenerOfSession(db, id, session);
    await db.update(destinations, { listenedAt: hub.clock() }, eq(destinations.id, id));
    await releaseListenerLeases(db, id);
    for (;;) {
      // Check for a queued delivery first. There usually is none, and this query is far cheaper than a claim.
      const queued = await db.find(deliveryQueue, eq(deliveryQueue.destinationId, id));
      const [leased] = queued ? await leaseForConsumer(hub, id, 1) : [];
      if (leased) {
        const { job, request, receipt } = leased;
        const event = {
          eventId: leased.event.id,
          type: leased.event.type,
          headers: request.headers,
          body: request.body.toString("base64"),
        };
        const { timeoutSeconds } = job.destination;
        return { status, delivery: { id: job.deliveryId, ...event, timeoutSeconds, receipt } };
      }
      if (performance.now() >= deadline) {
        if (!queued) await requireRoute(db, id);
        return { status, delivery: null };
      }
      await sleep(POLL_INTERVAL_MS, undefined, { signal }).catch(() => {});
      if (signal?.aborted) return { status, delivery: null };
      ({ status } = await findListenerOfSession(db, id, session));
    }
  },
});
