import { randomInt } from "node:crypto";
import { Readable } from "node:stream";
import { SECOND } from "@/lib/base/clock";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { attempt, type AttemptDeps } from "@/lib/delivery/attempt";
import { claim, type DeliveryJob } from "@/lib/delivery/claim";
import { recordOutcomes } from "@/lib/delivery/record-outcomes";
import type { Sql } from "@/lib/db/client";
import { receive, type ReceiveDeps } from "@/lib/ingest/receive";
import { requireStatus, type VendorRequest } from "./vendor";

// The demo's past goes through the code that handles real requests and attempts, with the clock set back for each.
// Only the times that PostgreSQL fills in are corrected by hand.

export interface PlayHistoryDeps extends ReceiveDeps, AttemptDeps {
  sql: Sql;
}

/** This many requests are received together, and then forwarded. */
const STEP = 20;

async function receiveAtItsTime(deps: PlayHistoryDeps, request: VendorRequest): Promise<void> {
  const { url, headers, body, at } = request;
  const incoming = { method: "POST", target: new URL(url).pathname, headers, peer: "127.0.0.1" };
  const response = await receive({ ...deps, clock: () => at }, { ...incoming, body: Readable.from([body]) });
  requireStatus(request, response.status);
}

/** Makes the attempt at the time that the destination's retry schedule gives it. */
async function attemptAtItsTime(deps: PlayHistoryDeps, job: DeliveryJob): Promise<void> {
  const waited = job.destination.retrySchedule.slice(0, job.failures).reduce((sum, seconds) => sum + seconds, 0);
  const at = new Date(Math.round(job.createdMs) + waited * SECOND + randomInt(5, 40));
  // Outcomes that are recorded together are counted at one time on the charts, so each is recorded alone.
  await recordOutcomes(deps.sql, [await attempt({ ...deps, clock: () => at }, job)]);
}

/** Attempts all that is queued, again and again, until each delivery has succeeded or used up its retries. */
async function forwardAll(deps: PlayHistoryDeps): Promise<void> {
  const { sql } = deps;
  await sql`
    update deliveries d set created_at = e.received_at
    from delivery_queue q, events e where d.id = q.delivery_id and e.id = d.event_id`;
  for (;;) {
    const queued = await sql<{ id: string }[]>`update delivery_queue set due_at = now() returning destination_id as id`;
    if (queued.length === 0) return;
    const ids = [...new Set(queued.map(({ id }) => id))];
    const destinations = ids.map((id) => ({ id, maxJobs: STEP, bytes: MAX_BODY_BYTES }));
    const claims = await claim(deps, { destinations, bytes: MAX_BODY_BYTES });
    await Promise.all(
      claims.map(async ({ jobs }) => {
        for (const job of jobs) await attemptAtItsTime(deps, job);
      }),
    );
  }
}

/** Receives and forwards past requests, which must be oldest first. No engine may be running on the database. */
export async function playHistory(deps: PlayHistoryDeps, requests: VendorRequest[]): Promise<void> {
  const { sql } = deps;
  for (let index = 0; index < requests.length; index += STEP) {
    await Promise.all(requests.slice(index, index + STEP).map((request) => receiveAtItsTime(deps, request)));
    await forwardAll(deps);
  }
  const founded = deps.clock().toISOString();
  await sql`update routes set created_at = ${founded}::text::timestamptz`;
  await sql`
    update deliveries d set updated_at = (select max(started_at) from attempts where delivery_id = d.id)
    where attempt_count > 0`;
  await sql`
    update destinations d set created_at = ${founded}::text::timestamptz,
      last_success_at = (select max(updated_at) from deliveries where destination_id = d.id and status = 'succeeded')`;
}
