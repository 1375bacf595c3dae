import { eq, isNotNull } from "drizzle-orm";
import { DAY } from "@/lib/base/clock";
import { KIB, MAX_BODY_BYTES } from "@/lib/base/limits";
import { storable } from "@/lib/base/text";
import type { Keyring } from "@/lib/crypto/keyring";
import { deliveryQueue } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { OutboundResult } from "@/lib/net/outbound";
import type { EventView } from "@/lib/rules/event-view";
import { prepare, type PrepareDeps } from "./attempt";
import { claim, type DeliveryJob } from "./claim";
import { outcomeOf, postponed, type Outcome } from "./outcome";
import { recordHealth, type RecordHealthDeps } from "./record-health";
import { recordOutcomes } from "./record-outcomes";
import type { HttpRequest } from "./request";
import { STORED_BODY_BYTES, storedRequest, toAttemptRecord, type AttemptRecord } from "./send";
import { unsealDestination } from "./unseal-destination";

// An attempt of a listener or a pull destination takes two API calls: the consumer fetches the request, and later
// reports the result.

export interface ListenerDeps extends PrepareDeps, RecordHealthDeps {}

/** One call claims at most this often, so that a backlog that a transform skips cannot keep it from returning. */
const MAX_CLAIMS = 20;

/** One call stops adding deliveries once their receipts are this long, so that one API request can carry them all. */
const MAX_RECEIPTS_LENGTH = 768 * KIB;

/** What the second call needs from the first. The consumer carries it encrypted, so any process can handle that call. */
export interface Receipt {
  job: DeliveryJob;
  headers: HttpRequest["headers"];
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

export interface LeasedDelivery {
  job: DeliveryJob;
  event: EventView;
  request: HttpRequest;
  /** The encrypted `Receipt`. */
  receipt: string;
}

function sealReceipt({ keyring, clock }: ListenerDeps, job: DeliveryJob, request: HttpRequest): string {
  const receipt: Receipt = {
    job: { ...job, transform: null },
    headers: request.headers,
    historyBody: request.historyBody?.slice(0, 2 * STORED_BODY_BYTES).toString(),
    startedAt: clock().getTime(),
  };
  return keyring.seal(JSON.stringify(receipt));
}

/**
 * Leases up to `maxJobs` deliveries of a listener or a pull destination. Deliveries that need no request are recorded
 * and skipped on the way.
 */
export async function leaseForConsumer(deps: ListenerDeps, id: string, maxJobs: number): Promise<LeasedDelivery[]> {
  const claimRequest = {
    destinations: [{ id, maxJobs, bytes: MAX_BODY_BYTES }],
    bytes: MAX_BODY_BYTES,
    listening: true,
  };
  for (let claims = 0; claims < MAX_CLAIMS; claims++) {
    const jobs = (await claim(deps, claimRequest))[0]?.jobs ?? [];
    if (jobs.length === 0) break;
    const leased: LeasedDelivery[] = [];
    const unsent: Outcome[] = [];
    let bytes = 0;
    let receiptsLength = 0;
    for (const job of jobs) {
      // The claim has bounded the size of the events, but transforms can make them larger.
      const hasRoom = bytes < MAX_BODY_BYTES && receiptsLength < MAX_RECEIPTS_LENGTH;
      const prepared = hasRoom ? await prepare(deps, job) : postponed(job, 0);
      if ("result" in prepared) {
        unsent.push(prepared);
        continue;
      }
      const request = prepared.request as HttpRequest;
      bytes += request.body.length;
      const receipt = sealReceipt(deps, job, request);
      receiptsLength += receipt.length;
      leased.push({ job, event: prepared.event, request, receipt });
    }
    if (unsent.length > 0) await recordOutcomes(deps.sql, unsent);
    if (leased.length > 0) return leased;
  }
  return [];
}

/** Decrypts a receipt. Returns undefined unless the text is a receipt that was issued for this destination. */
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
  const attempt = toAttemptRecord(
    deps.clock,
    unsealDestination(deps, job.destination),
    { headers, historyBody },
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

/** Leaves out the receipts whose attempt is recorded already, so that a repeated call does not count towards health. */
async function unrecorded({ sql }: ListenerDeps, receipts: Receipt[]): Promise<Receipt[]> {
  const given = receipts.map(({ job, startedAt }) => ({ id: job.deliveryId, at: new Date(startedAt) }));
  const rows = await sql<{ id: string }[]>`
    select id from json_to_recordset(${JSON.stringify(given)}::text::json) as given(id text, at timestamptz)
    where not exists (select from attempts where delivery_id = given.id and started_at = given.at offset 0)`;
  return receipts.filter(({ job }) => rows.some(({ id }) => id === job.deliveryId));
}

/**
 * Records that a pull destination's consumer handled these deliveries, or that it failed to if `error` is given. The
 * receipts must be of one destination. It is idempotent.
 */
export async function recordAcknowledgements(deps: ListenerDeps, receipts: Receipt[], error?: string): Promise<void> {
  const now = deps.clock().getTime();
  const distinct = new Map(receipts.map((receipt) => [receipt.job.deliveryId, receipt]));
  const fresh = await unrecorded(deps, [...distinct.values()]);
  if (fresh.length === 0) return;
  const { destination } = fresh[0]!.job;
  const unsealed = unsealDestination(deps, destination);
  const outcomes = fresh.map(({ job, startedAt, ...content }) => {
    const attempt: AttemptRecord = {
      ...storedRequest(unsealed, content),
      startedAt: new Date(startedAt),
      durationMs: Math.min(Math.max(now - startedAt, 0), DAY),
      succeeded: error === undefined,
      error: error && storable(error),
    };
    return outcomeOf(job, attempt, { sent: true });
  });
  const signals = outcomes.flatMap(({ healthSignal }) => healthSignal ?? []);
  if (signals.length > 0) await recordHealth(deps, new Map([[destination.id, signals]]));
  await recordOutcomes(deps.sql, outcomes);
}
