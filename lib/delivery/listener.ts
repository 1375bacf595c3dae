import { eq, isNotNull } from "drizzle-orm";
import type { Keyring } from "@/lib/crypto/keyring";
import { deliveryQueue } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { OutboundResult } from "@/lib/net/outbound";
import type { EventView } from "@/lib/rules/event-view";
import { prepare, type PrepareDeps } from "./attempt";
import { claim, type DeliveryJob } from "./claim";
import { outcomeOf, type Outcome } from "./outcome";
import { recordHealth, type RecordHealthDeps } from "./record-health";
import { recordOutcomes } from "./record-outcomes";
import type { OutgoingRequest } from "./request";
import { STORED_BODY_BYTES, toAttemptRecord } from "./send";
import { unsealDestination } from "./unseal-destination";

// A listener's attempt takes two API calls: `hookyard listen` fetches the request, and later reports the response.

export interface ListenerDeps extends PrepareDeps, RecordHealthDeps {}

const ONE_JOB_OF_ANY_SIZE = { maxJobs: 1, bytes: 2 ** 30 };

type Post = OutgoingRequest & { kind: "http" };

/** What the second call needs from the first. The listener carries it encrypted, so any process can handle that call. */
export interface Receipt {
  job: DeliveryJob;
  headers: Post["headers"];
  historyBody?: string;
  startedAt: number;
}

/**
 * Makes a listener's leased deliveries due again. A listener takes one delivery at a time, so if it asks for another
 * while one is leased, it never received that one.
 */
export async function releaseListenerLeases(db: TeamDb, id: string): Promise<void> {
  const { destinationId, lease } = deliveryQueue;
  await db.update(deliveryQueue, { lease: null, dueAt: new Date(0) }, eq(destinationId, id), isNotNull(lease));
}

/** Leases the listener's next delivery. Deliveries that need no request are recorded and skipped on the way. */
export async function leaseNextForListener(
  deps: ListenerDeps,
  id: string,
): Promise<{ request: Post; receipt: string; job: DeliveryJob; event: EventView } | null> {
  for (;;) {
    const claimRequest = {
      destinations: [{ id, ...ONE_JOB_OF_ANY_SIZE }],
      bytes: ONE_JOB_OF_ANY_SIZE.bytes,
      listening: true,
    };
    const job = (await claim(deps, claimRequest))[0]?.jobs[0];
    if (!job) return null;
    const prepared = await prepare(deps, job);
    if ("result" in prepared) {
      await recordOutcomes(deps.sql, [prepared]);
      continue;
    }
    const request = prepared.request as Post;
    const receipt: Receipt = {
      job: { ...job, transform: null },
      headers: request.headers,
      historyBody: request.historyBody?.slice(0, 2 * STORED_BODY_BYTES).toString(),
      startedAt: deps.clock().getTime(),
    };
    return { job, event: prepared.event, request, receipt: deps.keyring.seal(JSON.stringify(receipt)) };
  }
}

/** Decrypts a receipt. Returns undefined unless the text is a receipt that was issued to this listener. */
export function openReceipt({ keyring }: { keyring: Keyring }, id: string, sealed: string): Receipt | undefined {
  try {
    const receipt = JSON.parse(keyring.open(sealed)) as Receipt;
    return receipt.job.destination.id === id ? receipt : undefined;
  } catch {
    return undefined;
  }
}

/** Records the response that a listener reports. It is idempotent. */
export async function recordListenerResponse(
  deps: ListenerDeps,
  receipt: Receipt,
  response: OutboundResult,
  durationMs: number,
): Promise<void> {
  const { job, headers, historyBody, startedAt } = receipt;
  const request: Post = { kind: "http", url: "", headers, body: Buffer.alloc(0), historyBody };
  const attempt = toAttemptRecord(
    deps.clock,
    unsealDestination(deps, job.destination),
    request,
    response,
    new Date(startedAt),
    durationMs,
  );
  // Code under development fails often, so no response, not even 410, may suspend or disable the listener.
  const outcome: Outcome = { ...outcomeOf(job, { ...attempt, statusCode: undefined }, { sent: true }), attempt };
  if (outcome.healthSignal && (attempt.succeeded || outcome.healthSignal.probe)) {
    await recordHealth(deps, new Map([[job.destination.id, [outcome.healthSignal]]]));
  }
  await recordOutcomes(deps.sql, [outcome]);
}
