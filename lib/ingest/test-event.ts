import type { Clock } from "@/lib/base/clock";
import { AppError, invalid, notFound } from "@/lib/base/errors";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Credentials } from "@/lib/db/schema";
import { connectionUrl, keysAt, loadConnection, type LoadConnectionDeps } from "./connection";
import { OVER_QUOTA } from "./responses";
import { verifyAndStore, type VerifyAndStoreDeps } from "./verify-and-store";

export interface SendSampleDeps extends LoadConnectionDeps, VerifyAndStoreDeps {
  clock: Clock;
}

function credentialHeaders({ basic, token }: Credentials): HeaderMap {
  return {
    ...(basic && { authorization: `Basic ${Buffer.from(`${basic.username}:${basic.password}`).toString("base64")}` }),
    ...(token?.in === "header" && { [token.name.toLowerCase()]: Buffer.from(token.value).toString("latin1") }),
  };
}

/** Makes a test event: signs a sample as the vendor would, then verifies, stores and routes it like any request. */
export async function sendSample(
  deps: SendSampleDeps,
  connectionId: string,
  { type, destinationIds }: { type?: string; destinationIds: string[] },
): Promise<{ id: string }> {
  const connection = await loadConnection(deps, connectionId);
  if (!connection) throw notFound("connection");
  const now = deps.clock();
  const token = connection.credentials?.token;
  const rest = token?.in === "query" ? `?${new URLSearchParams({ [token.name]: token.value })}` : "";
  const url = connectionUrl(deps.settings, connection.token) + rest;
  const sample = connection.configuredProvider.sample({ type, key: keysAt(connection, now)[0] ?? null, url, now });
  const headers = { ...sample.headers, ...credentialHeaders(connection.credentials ?? {}) };
  const payload = new Payload(sample.body, headers["content-type"]);
  const request = { method: "POST", url, rest, headers, payload, receivedAt: now, callerAddress: null };

  // A test event has no caller address, so the connection's IP allowlist is not applied.
  const response = await verifyAndStore(
    deps,
    { ...connection, allowed: null },
    request,
    performance.now(),
    destinationIds,
  );
  if (response.eventId) return { id: response.eventId };
  if (response === OVER_QUOTA)
    throw new AppError("conflict", "This team's storage is full, so no event can be stored.");
  if (response.status === 200)
    throw invalid("type", "The vendor sends this type only to check the URL, so it makes no event.");
  throw new AppError(
    "conflict",
    "The test event failed this connection's verification. See the connection's latest rejection for the reason.",
  );
}
