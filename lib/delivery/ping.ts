import { setTimeout as sleep } from "node:timers/promises";
import { and, eq } from "drizzle-orm";
import { SECOND } from "@/lib/base/clock";
import { notFound } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import type { Database } from "@/lib/db/client";
import { attempts, deliveries, destinations } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { toEventView } from "@/lib/events/stored-event";
import { overMailLimitUntil } from "./attempt";
import { storeOwnEvent } from "./own-event";
import { RAW_OUTPUT, buildRequest, channelRequest, type BuildRequestDeps } from "./request";
import { send, unsentAttempt, type AttemptRecord, type SendDeps } from "./send";
import { unsealDestination, type UnsealDeps } from "./unseal-destination";

export interface PingDeps extends BuildRequestDeps, SendDeps, UnsealDeps {
  db: Database;
}

export interface PingResult {
  ok: boolean;
  statusCode: number | null;
  error: string | null;
  durationMs: number;
  responseBody: string | null;
}

const TYPE = "hookyard.ping";

const MAX_CONSUMER_WAIT_SECONDS = 8;
const POLL_INTERVAL_MS = 200;

type Destination = typeof destinations.$inferSelect;

const pingBody = (destinationId: string, timestamp: Date) =>
  Buffer.from(JSON.stringify({ type: TYPE, destinationId, timestamp }));

/** The hub cannot call a pull destination, so it queues a test event and waits for a consumer to acknowledge it. */
async function pingConsumer(deps: PingDeps, destination: Destination): Promise<AttemptRecord> {
  const db = new TeamDb(deps.db, destination.teamId);
  const startedAt = deps.clock();
  const started = performance.now();
  const id = newId("evt", startedAt);
  const event = {
    id,
    kind: "test" as const,
    type: TYPE,
    receivedAt: startedAt,
    body: pingBody(destination.id, startedAt),
  };
  await db.transaction((tx) => storeOwnEvent(tx, event, [destination.id]));
  const seconds = Math.min(destination.timeoutSeconds, MAX_CONSUMER_WAIT_SECONDS);
  for (;;) {
    await sleep(POLL_INTERVAL_MS);
    const [attempt] = await db
      .select({ succeeded: attempts.succeeded, error: attempts.error }, deliveries, eq(deliveries.eventId, id))
      .innerJoin(attempts, eq(attempts.deliveryId, deliveries.id));
    const durationMs = Math.round(performance.now() - started);
    if (attempt) return { startedAt, durationMs, succeeded: attempt.succeeded, error: attempt.error ?? undefined };
    if (durationMs >= seconds * SECOND) {
      const error = `No consumer acknowledged the ping within ${seconds} s. It stays in the queue until one fetches it.`;
      return { startedAt, durationMs, succeeded: false, error };
    }
  }
}

async function sendPing(deps: PingDeps, destination: Destination): Promise<AttemptRecord> {
  if (destination.type === "pull") return pingConsumer(deps, destination);
  const { teamId, id: destinationId } = destination;
  if (destination.confirmationHash)
    return unsentAttempt(deps.clock, "The address has not confirmed yet, so it gets no mail.");
  const unsealed = unsealDestination(deps, destination);
  const now = deps.clock();
  const event = toEventView({
    id: newId("evt", now),
    teamId,
    connectionId: null,
    provider: "hookyard",
    kind: "test",
    type: TYPE,
    receivedAt: now,
    verified: true,
    options: null,
    hiddenHeaderNames: null,
    headers: { "content-type": "application/json" },
    body: pingBody(destinationId, now),
  });
  const link = `${deps.settings.APP_URL}/t/${teamId}/destinations/${destinationId}`;
  const message = { title: "Hookyard can reach you here", facts: [], link, key: event.id, test: true };
  const request = unsealed.channel
    ? channelRequest(unsealed.channel, message, unsealed.fields)
    : await buildRequest(deps, unsealed, event, RAW_OUTPUT, 1);
  if (request.kind === "skipped" || request.kind === "error")
    throw new Error("A ping has no transform, so building its request cannot fail.");
  if (request.kind === "mail" && (await overMailLimitUntil(deps.db, teamId))) {
    return unsentAttempt(deps.clock, "This team has sent all the mail that it may in this hour.");
  }
  return send(deps, unsealed, request, destination.timeoutSeconds);
}

/**
 * Sends one signed test request, whatever the destination's status. It stores no event and does not affect health,
 * except at a pull destination, where it is an ordinary delivery.
 */
export async function ping(deps: PingDeps, teamId: string, destinationId: string): Promise<PingResult> {
  const [destination] = await deps.db
    .select()
    .from(destinations)
    .where(and(eq(destinations.teamId, teamId), eq(destinations.id, destinationId)));
  if (!destination || destination.deletedAt) throw notFound("destination");
  const {
    succeeded,
    statusCode = null,
    error = null,
    durationMs,
    responseBody = null,
  } = await sendPing(deps, destination);
  return { ok: succeeded, statusCode, error, durationMs, responseBody };
}
