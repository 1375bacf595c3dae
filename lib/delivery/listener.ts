import { eq, isNotNull } from "drizzle-orm";
import type { Core } from "@/lib/db/core";
import { deliveryQueue } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { OutboundResult } from "@/lib/net/outbound";
import type { EventView } from "@/lib/rules/event-view";
import { prepare } from "./attempt";
import { claim, type DeliveryJob } from "./claim";
import { outcomeOf, type Outcome } from "./outcome";
import { recordHealth } from "./record-health";
import { recordOutcomes } from "./record-outcomes";
import type { OutgoingRequest } from "./request";
import { KEPT_BODY_BYTES, toAttemptRecord } from "./send";
import type { Sender } from "./sender";
import { unsealDestination } from "./unseal-destination";

// A listener's attempt is made in two halves: `hookyard listen` fetches the request, and brings back the answer.

const ONE_JOB_OF_ANY_SIZE = { room: 1, bytes: 2 ** 30 };

type Post = OutgoingRequest & { kind: "http" };

/** What the second half needs of the first. It travels sealed, so that any process can take the answer. */
export interface Receipt {
  job: DeliveryJob;
  headers: Post["headers"];
  shown?: string;
  startedAt: number;
}

/** A listener takes one delivery at a time, so when it asks for another, what it holds never got to it. */
export async function releaseListenerLeases(db: TeamDb, id: string): Promise<void> {
  const { destinationId, lease } = deliveryQueue;
  await db.update(deliveryQueue, { lease: null, dueAt: new Date(0) }, eq(destinationId, id), isNotNull(lease));
}

/** Leases the listener's next delivery, passing over those that end without a request. */
export async function leaseNextForListener(
  sender: Sender,
  id: string,
): Promise<{ request: Post; receipt: string; job: DeliveryJob; event: EventView } | null> {
  for (;;) {
    const want = { destinations: [{ id, ...ONE_JOB_OF_ANY_SIZE }], bytes: ONE_JOB_OF_ANY_SIZE.bytes, listening: true };
    const job = (await claim(sender, want))[0]?.jobs[0];
    if (!job) return null;
    const prepared = await prepare(sender, job);
    if ("result" in prepared) {
      await recordOutcomes(sender.sql, [prepared]);
      continue;
    }
    const request = prepared.request as Post;
    const receipt: Receipt = {
      job: { ...job, transform: null },
      headers: request.headers,
      shown: request.shown?.slice(0, 2 * KEPT_BODY_BYTES).toString(),
      startedAt: sender.clock().getTime(),
    };
    return { job, event: prepared.event, request, receipt: sender.keyring.seal(JSON.stringify(receipt)) };
  }
}

/** Undefined for any text but a receipt of this listener's. */
export function openReceipt({ keyring }: Core, id: string, sealed: string): Receipt | undefined {
  try {
    const receipt = JSON.parse(keyring.open(sealed)) as Receipt;
    return receipt.job.destination.id === id ? receipt : undefined;
  } catch {
    return undefined;
  }
}

/** Safe to repeat. */
export async function recordListenerResponse(
  sender: Sender,
  receipt: Receipt,
  answer: OutboundResult,
  durationMs: number,
): Promise<void> {
  const { job, headers, shown, startedAt } = receipt;
  const request: Post = { kind: "http", url: "", headers, body: Buffer.alloc(0), shown };
  const attempt = toAttemptRecord(
    sender,
    unsealDestination(sender, job.destination),
    request,
    answer,
    new Date(startedAt),
    durationMs,
  );
  // Code that is being written fails all the time, so no answer of its, not even 410, may stop the listener.
  const outcome: Outcome = { ...outcomeOf(job, { ...attempt, statusCode: undefined }, { sent: true }), attempt };
  if (outcome.healthSignal && (attempt.succeeded || outcome.healthSignal.probe)) {
    await recordHealth(sender, new Map([[job.destination.id, [outcome.healthSignal]]]));
  }
  await recordOutcomes(sender.sql, [outcome]);
}
