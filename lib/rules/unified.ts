import { isUtf8 } from "node:buffer";
import type { Payload } from "@/lib/base/payload";
import type { EventView } from "./event-view";
import { unifiedShipment } from "./unified-shipment";

/**
 * Returns any body as JSON text, and the encoding that was used. A JSON body keeps its text, so no number is rounded.
 */
export function payloadAsJson(payload: Payload): { encoding: "json" | "form" | "text" | "base64"; json: string } {
  if (payload.json !== undefined) return { encoding: "json", json: payload.text };
  const binary = payload.text.includes("\0") || (payload.text.includes("\ufffd") && !isUtf8(payload.bytes));
  if (binary) return { encoding: "base64", json: `"${payload.bytes.toString("base64")}"` };
  if (payload.form) return { encoding: "form", json: JSON.stringify(payload.form) };
  return { encoding: "text", json: JSON.stringify(payload.text) };
}

/** Formats the event as a CloudEvents 1.0 structured message. */
export function toUnified(event: EventView, appUrl: string): { contentType: string; body: Buffer } {
  const reports = event.shipments();
  const { encoding, json } = payloadAsJson(event.payload);
  // Bytes that are invalid in the body's charset were decoded as U+FFFD, so the exact bytes are included as well.
  const payloadBase64 = json.includes("\ufffd") ? event.payload.bytes.toString("base64") : undefined;
  const isParsedInPayload = encoding === "json" || (encoding === "form" && event.payload.fields === event.payload.form);
  const envelope = JSON.stringify({
    specversion: "1.0",
    id: event.id,
    source: new URL(event.connectionId === null ? "/" : `/connections/${event.connectionId}`, appUrl).href,
    type: event.type || "unknown",
    subject: (reports.length === 1 && reports[0]?.reference) || undefined,
    time: event.receivedAt,
    datacontenttype: "application/json",
    data: {
      provider: event.provider,
      shipments: reports.map(unifiedShipment),
      payloadEncoding: encoding,
      payloadBase64,
      fields: isParsedInPayload ? undefined : event.payload.fields,
    },
  });
  return {
    contentType: "application/cloudevents+json; charset=utf-8",
    body: Buffer.from(`${envelope.slice(0, -"}}".length)},"payload":${json}}}`),
  };
}
