import { and, eq } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import type { Database } from "@/lib/db/client";
import { destinations } from "@/lib/db/schema";
import { toEventView } from "@/lib/events/stored-event";
import { overMailLimitUntil } from "./attempt";
import { RAW_OUTPUT, buildRequest, type BuildRequestDeps } from "./request";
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

async function sendPing(deps: PingDeps, destination: typeof destinations.$inferSelect): Promise<AttemptRecord> {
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
    body: Buffer.from(JSON.stringify({ type: TYPE, destinationId, timestamp: now })),
  });
  const link = `${deps.settings.APP_URL}/t/${teamId}/destinations/${destinationId}`;
  const request =
    unsealed.channel?.render(
      { title: "Hookyard can reach you here", facts: [], link, key: event.id, test: true },
      unsealed.fields,
    ) ?? (await buildRequest(deps, unsealed, event, RAW_OUTPUT, 1));
  if (request.kind === "skipped" || request.kind === "error")
    throw new Error("A ping has no transform, so building its request cannot fail.");
  if (request.kind === "mail" && (await overMailLimitUntil(deps.db, teamId))) {
    return unsentAttempt(deps.clock, "This team has sent all the mail that it may in this hour.");
  }
  return send(deps, unsealed, request, destination.timeoutSeconds);
}

/** Sends one signed test request, whatever the destination's status. It stores no event and does not affect health. */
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
