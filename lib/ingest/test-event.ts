import { AppError, invalid, notFound } from "@/lib/base/errors";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Credentials } from "@/lib/db/schema";
import type { Receiving } from ".";
import { connectionUrl, keysAt, loadConnection } from "./connection";
import { OVER_QUOTA } from "./responses";
import { verifyAndStore } from "./verify-and-store";

function credentialHeaders({ basic, token }: Credentials): HeaderMap {
  return {
    ...(basic && { authorization: `Basic ${Buffer.from(`${basic.username}:${basic.password}`).toString("base64")}` }),
    ...(token?.in === "header" && { [token.name.toLowerCase()]: Buffer.from(token.value).toString("latin1") }),
  };
}

/** Signs a sample as the vendor would, and has it verified, stored and routed like any request. */
export async function sendSample(
  hub: Receiving,
  connectionId: string,
  { type, destinationIds }: { type?: string; destinationIds: string[] },
): Promise<{ id: string }> {
  const connection = await loadConnection(hub, connectionId);
  if (!connection) throw notFound("connection");
  const now = hub.clock();
  const token = connection.credentials?.token;
  const rest = token?.in === "query" ? `?${new URLSearchParams({ [token.name]: token.value })}` : "";
  const url = connectionUrl(hub.settings, connection.token) + rest;
  const sample = connection.configuredProvider.sample({ type, key: keysAt(connection, now)[0] ?? null, url, now });
  const headers = { ...sample.headers, ...credentialHeaders(connection.credentials ?? {}) };
  const payload = new Payload(sample.body, headers["content-type"]);
  const request = { method: "POST", url, rest, headers, payload, receivedAt: now, callerAddress: null };

  // It comes from no address, so the address list has nothing to say.
  const answer = await verifyAndStore(
    hub,
    { ...connection, allowed: null },
    request,
    performance.now(),
    destinationIds,
  );
  if (answer.eventId) return { id: answer.eventId };
  if (answer === OVER_QUOTA) throw new AppError("conflict", "This team's storage is full, so no event can be stored.");
  if (answer.status === 200)
    throw invalid("type", "The vendor sends this type only to check the URL, so it makes no event.");
  throw new AppError("conflict", "The sample failed this connection's own verification. Its rejection says why.");
}
