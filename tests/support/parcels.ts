import { randomUUID } from "node:crypto";
import { SECRET } from "./client";
import { hmac, post } from "./vendors";

// Browser tests use this file too, so it imports nothing from Vitest.

type Connection = { url: string };

export const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000).toISOString();

/** Returns the event's id. */
async function report(connection: Connection, payload: object, sign: (digest: string) => Record<string, string>) {
  const body = JSON.stringify(payload);
  const response = await post(connection.url, { body, headers: sign(hmac(SECRET, body)) });
  if (response.status !== 200) throw new Error(`The report got status ${response.status}: ${response.text}`);
  return response.json.id as string;
}

export const from4Nortes = (
  to: Connection,
  tracking_number: string,
  delivery_state: string,
  timestamp: string,
  more = {},
) =>
  report(
    to,
    { event: "order.status_changed", timestamp, data: { tracking_number, delivery_state, ...more } },
    (digest) => ({
      "x-4nortes-signature": digest,
    }),
  );

export const fromShipTriage = (to: Connection, trackingNumber: string, timestamp: string, more = {}) =>
  report(
    to,
    { event: "shipment.exception", timestamp, data: { trackingNumber, status: "DELIVERY_FAILED", ...more } },
    (digest) => ({ "x-shiptriage-signature": digest }),
  );

export const fromGlobe = (to: Connection, event: string, sentAt: string, data: object) =>
  report(to, { event, sentAt, deliveryId: randomUUID(), data }, (digest) => ({
    "x-globe-signature": `sha256=${digest}`,
    "x-globe-timestamp": String(Math.floor(Date.now() / 1000)),
  }));
