import { createHmac } from "node:crypto";
import type { Command } from "commander";
import { SECOND } from "@/lib/base/clock";
import { truncate } from "@/lib/base/text";
import type { Next } from "@/lib/services/listeners/next";
import type { Listener } from "@/lib/services/listeners/open";
import { counted, localTime, note, show, wantsJson } from "../output";
import { connect } from "./client";
import { forward, stopForwarding, wasRefused, type Delivery, type LocalResponse } from "./forward";
import { startLongRunning } from "./long-running";
import { findConnection } from "./lookup";

const WAIT_SECONDS = 5;
/**
 * After Ctrl-C, the local server has this long to respond to the event in flight. Otherwise the next run gets it again.
 */
const GRACE_MS = 2 * SECOND;

/**
 * Derives the signing secret from the API key. It is the same on every run, so the local server is configured once, and
 * the secret need not be stored here or revealed by the hub.
 */
const deriveSigningSecret = (apiKey: string): string =>
  `whsec_${createHmac("sha256", apiKey).update("hookyard listen").digest("base64")}`;

function showResponse(command: Command, { id, eventId, type }: Delivery, response: LocalResponse): void {
  const { statusCode = null, error = null, durationMs, body = "" } = response;
  const at = new Date();
  const ok = statusCode !== null && statusCode < 300;
  const reason = ok ? "" : (error ?? truncate(body.replace(/\s+/g, " ").trim(), 100));
  const line = [localTime(at), statusCode ?? "---", `${durationMs} ms`.padStart(7), eventId, type, reason];
  show(command, { at, eventId, deliveryId: id, type, ok, statusCode, error, durationMs }, line.join("  ").trimEnd());
}

export async function listen(command: Command, given: string): Promise<void> {
  const { forwardTo, name, skipWaiting } = command.opts<{ forwardTo: string; name: string; skipWaiting?: true }>();
  const client = connect(command);
  const connection = await findConnection(client, given);
  const secret = deriveSigningSecret(client.apiKey);
  const input = { connectionId: connection.id, name, secret, skipWaiting };
  const { id, session, resumed, waiting } = await client.post<Listener>("/listeners", input);
  const { signal, pause, retryWhileUnavailable } = startLongRunning(command);

  const ready = { listenerId: id, name, connectionId: connection.id, forwardTo, secret, resumed, waiting };
  show(command, ready, `Forwarding ${connection.name} to ${forwardTo}, signed with ${secret}`);
  if (!wantsJson(command)) {
    const state = resumed
      ? `Resumed the listener ${name}: ${counted(waiting, "event")} waited.`
      : `Created the listener ${name}.`;
    note(command, `${state} Ctrl-C stops.`);
  }

  signal.addEventListener("abort", () => setTimeout(stopForwarding, GRACE_MS));
  let lastWarning: string | undefined;
  const warnOnce = (warning: string | undefined) => {
    if (warning && warning !== lastWarning) note(command, warning);
    lastWarning = warning;
  };
  const fetchNext = () => client.post<Next>(`/listeners/${id}/next`, { session, waitSeconds: WAIT_SECONDS }, signal);
  while (!signal.aborted) {
    const { delivery, status = "active" } = (await retryWhileUnavailable(fetchNext)) ?? {};
    if (!delivery) {
      warnOnce(status === "active" ? undefined : `The listener is ${status} on the hub. Its events wait.`);
      continue;
    }
    const response = await forward(forwardTo, delivery);
    if (!response) return;
    if (wasRefused(response)) {
      // No response is reported, so the hub returns the same delivery again, with a fresh signature.
      warnOnce(`${response.error} Events wait until your local server is up.`);
      await pause(SECOND);
      continue;
    }
    warnOnce(undefined);
    showResponse(command, delivery, response);
    await retryWhileUnavailable(() =>
      client.post(`/listeners/${id}/answer`, { receipt: delivery.receipt, ...response }),
    );
  }
}
