import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import { SECOND } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { deliveryQueue, destinations, routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { leaseNextForListener, releaseListenerLeases } from "@/lib/delivery/listener";
import { DESTINATION_STATUSES } from "@/lib/domain/enums";
import { whole } from "../connections/input";
import { idInput } from "../input";
import { service } from "../service";
import { findListener } from "./find";

const LOOK_EVERY_MS = 200;
/** A hub that is stopping gives its requests 10 seconds. */
const MAX_WAIT_SECONDS = 8;

export const nextView = z.object({
  status: z.enum(DESTINATION_STATUSES).describe("The listener's. While it is not `active`, its deliveries wait."),
  delivery: z
    .object({
      id: z.string(),
      eventId: z.string(),
      type: z.string(),
      headers: z.record(z.string(), z.string()).describe("As an HTTP destination would get them, signed just now."),
      body: z.string().describe("In base64."),
      timeoutSeconds: z.number(),
      receipt: z.string().describe("Goes back with the answer."),
    })
    .nullable()
    .describe("Null when none came in time."),
});

export type Next = z.output<typeof nextView>;

async function findOwn(db: TeamDb, id: string, session: string) {
  const listener = await findListener(db, id);
  if (listener.listenerSession === session) return listener;
  throw new AppError("conflict", "Another run has taken this listener over. Give each a name of its own.");
}

async function refuseUnrouted(db: TeamDb, id: string): Promise<void> {
  if (await db.find(routes, and(eq(routes.destinationId, id), isNull(routes.deletedAt)))) return;
  throw new AppError("conflict", "This listener's route or connection was deleted, so no event can come.");
}

export const nextDelivery = service({
  role: "member",
  input: z.strictObject({
    id: idInput,
    session: idInput,
    waitSeconds: whole(0, MAX_WAIT_SECONDS).default(0).describe("How long to wait for a delivery."),
  }),
  async run({ db, hub, signal }, { id, session, waitSeconds }): Promise<Next> {
    const deadline = performance.now() + waitSeconds * SECOND;
    let { status } = await findOwn(db, id, session);
    await db.update(destinations, { listenedAt: hub.clock() }, eq(destinations.id, id));
    await releaseListenerLeases(db, id);
    for (;;) {
      // A claim costs far more than this look, which mostly finds nothing.
      const owed = await db.find(deliveryQueue, eq(deliveryQueue.destinationId, id));
      const handed = owed && (await leaseNextForListener(hub, id));
      if (handed) {
        const { job, request, receipt } = handed;
        const event = {
          eventId: handed.event.id,
          type: handed.event.type,
          headers: request.headers,
          body: request.body.toString("base64"),
        };
        const { timeoutSeconds } = job.destination;
        return { status, delivery: { id: job.deliveryId, ...event, timeoutSeconds, receipt } };
      }
      if (performance.now() >= deadline) {
        if (!owed) await refuseUnrouted(db, id);
        return { status, delivery: null };
      }
      await sleep(LOOK_EVERY_MS, undefined, { signal }).catch(() => {});
      if (signal?.aborted) return { status, delivery: null };
      ({ status } = await findOwn(db, id, session));
    }
  },
});
