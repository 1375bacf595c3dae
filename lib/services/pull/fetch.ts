import { isUtf8 } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { eq } from "drizzle-orm";
import { z } from "zod";
import { SECOND } from "@/lib/base/clock";
import { invalid } from "@/lib/base/errors";
import { decodeHeaders } from "@/lib/base/payload";
import { deliveryQueue, destinations } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { leaseForConsumer, type LeasedDelivery } from "@/lib/delivery/listener";
import { DESTINATION_STATUSES } from "@/lib/domain/enums";
import { findDestination } from "../destinations/read";
import { idInput, integerBetween } from "../input";
import { POLL_INTERVAL_MS, waitSecondsInput } from "../listeners/next";
import { service } from "../service";

const MAX_PULLED = 25;

export const pulledView = z.object({
  status: z.enum(DESTINATION_STATUSES).describe("While the destination is paused or disabled, its deliveries wait."),
  deliveries: z.array(
    z.object({
      id: z.string(),
      eventId: z.string(),
      type: z.string(),
      attempt: z.int(),
      headers: z
        .record(z.string(), z.string())
        .describe("The headers that an HTTP destination would get, with a fresh signature."),
      body: z.string(),
      bodyEncoding: z.enum(["utf8", "base64"]).describe("`base64` only for a body that is not valid UTF-8."),
      timeoutSeconds: z.number().describe("Acknowledge within this time, or the delivery may be returned again."),
      receipt: z.string().describe("Send this back to acknowledge the delivery."),
    }),
  ),
});

type Pulled = z.output<typeof pulledView>;

export async function findPullDestination(db: TeamDb, id: string) {
  const destination = await findDestination(db, id);
  if (destination.type === "pull") return destination;
  throw invalid("id", `This destination is of type ${destination.type}. Only one of type pull can be pulled from.`);
}

function toView({ job, event, request, receipt }: LeasedDelivery): Pulled["deliveries"][number] {
  const bodyEncoding = isUtf8(request.body) ? "utf8" : "base64";
  return {
    id: job.deliveryId,
    eventId: event.id,
    type: event.type,
    attempt: job.attemptCount + 1,
    headers: decodeHeaders(request.headers),
    body: request.body.toString(bodyEncoding),
    bodyEncoding,
    timeoutSeconds: job.destination.timeoutSeconds,
    receipt,
  };
}

/** Long-polls for a pull destination's deliveries, and leases them. Any number of consumers may call it at once. */
export const pullDeliveries = service({
  role: "member",
  changesNoSettings: true,
  input: z.strictObject({
    id: idInput,
    limit: integerBetween(1, MAX_PULLED).default(10).describe("The most deliveries to return."),
    waitSeconds: waitSecondsInput,
  }),
  async run({ db, hub, signal }, { id, limit, waitSeconds }): Promise<Pulled> {
    const deadline = performance.now() + waitSeconds * SECOND;
    const { status, listenedAt } = await findPullDestination(db, id);
    const now = hub.clock();
    // A claim skips a destination whose row is locked, so busy consumers must not write to it on every call.
    if (!listenedAt || now.getTime() - listenedAt.getTime() > 10 * SECOND) {
      await db.update(destinations, { listenedAt: now }, eq(destinations.id, id));
    }
    while (!signal?.aborted) {
      // Check for a queued delivery first. There usually is none, and this query is far cheaper than a claim.
      const queued = await db.find(deliveryQueue, eq(deliveryQueue.destinationId, id));
      const leased = queued ? await leaseForConsumer(hub, id, limit) : [];
      if (leased.length > 0) return { status, deliveries: leased.map(toView) };
      if (performance.now() >= deadline) break;
      await sleep(POLL_INTERVAL_MS, undefined, { signal }).catch(() => {});
    }
    return { status, deliveries: [] };
  },
});
