import { and, eq } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import { destinations } from "@/lib/db/schema";
import { toEventView } from "@/lib/events/stored-event";
import { overMailLimitUntil } from "./attempt";
import { RAW_OUTPUT, buildRequest } from "./request";
import { send, unsentAttempt, type AttemptRecord } from "./send";
import type { Sender } from "./sender";
import { unsealDestination } from "./unseal-destination";

export interface PingResult {
  ok: boolean;
  statusCode: number | null;
  error: string | null;
  durationMs: number;
  responseBody: string | null;
}

const TYPE = "hookyard.ping";

async function sendPing(sender: Sender, destination: typeof destinations.$inferSelect): Promise<AttemptRecord> {
  const { teamId, id: destinationId } = destination;
  if (destination.confirmationHash)
    return unsentAttempt(sender, "The address has not confirmed yet, so it gets no mail.");
  const target = unsealDestination(sender, destination);
  const now = sender.clock();
  const event = toEventView({
    ...{ id: newId("evt", now), teamId, connectionId: null, provider: "hookyard", kind: "test", type: TYPE },
    ...{ receivedAt: now, verified: true, options: null, hiddenHeaderNames: null },
    headers: { "content-type": "application/json" },
    body: Buffer.from(JSON.stringify({ type: TYPE, destinationId, timestamp: now })),
  });
  const link = `${sender.settings.APP_URL}/t/${teamId}/destinations/${destinationId}`;
  const request =
    target.channel?.render(
      { title: "Hookyard can reach you here", facts: [], link, key: event.id, test: true },
      target.fields,
    ) ?? (await buildRequest(sender, target, event, RAW_OUTPUT, 1));
  if (request.kind === "skipped" || request.kind === "error") throw new Error("A ping has no transform to stop it.");
  if (request.kind === "mail" && (await overMailLimitUntil(sender, teamId))) {
    return unsentAttempt(sender, "This team has sent all the mail that it may in this hour.");
  }
  return send(sender, target, request, destination.timeoutSeconds);
}

/** One signed test request, whatever the destination's status. It leaves no event, and does not change its health. */
export async function ping(sender: Sender, teamId: string, destinationId: string): Promise<PingResult> {
  const [destination] = await sender.db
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
  } = await sendPing(sender, destination);
  return { ok: succeeded, statusCode, error, durationMs, responseBody };
}
