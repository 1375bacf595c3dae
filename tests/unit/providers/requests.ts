import { createHmac } from "node:crypto";
import { Payload } from "@/lib/base/payload";
import { configureProvider } from "@/lib/providers";

export const NOW = new Date("2026-05-04T10:00:00Z");
export const SECONDS = NOW.getTime() / 1000;
export const PUBLIC_URL = "https://hooks.example.com/in/token";
export const FORM = { "content-type": "application/x-www-form-urlencoded" };

export const keyOf = (secret, id = secret, label = null) => ({ id, secret, label });

/** This secret is also valid base64, so it is a usable key for every provider. */
export const KEY = keyOf(`whsec_${Buffer.from("a key for the tests").toString("base64")}`, "right");
export const OTHER_KEY = keyOf(`whsec_${Buffer.from("some other key").toString("base64")}`, "other");

export const configured = (id, { options = {}, toleranceSeconds = null } = {}) =>
  configureProvider(id, { options, toleranceSeconds });

export const bytesOf = (body) =>
  Buffer.from(typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body));

export const hmac = (text, encoding = "hex", { secret = KEY.secret, hash = "sha256" } = {}) =>
  createHmac(hash, secret).update(bytesOf(text)).digest(encoding);

export function inbound(body, given = {}, overrides = {}) {
  const headers = { "content-type": "application/json", ...given };
  const payload = new Payload(bytesOf(body), headers["content-type"]);
  return { method: "POST", url: PUBLIC_URL, headers, payload, receivedAt: NOW, ...overrides };
}

/** Returns the provider's own test event as an inbound request. */
export function sampleOf(subject, type, key = KEY) {
  const { body, headers } = subject.sample({ type, key, url: PUBLIC_URL, now: NOW });
  return inbound(body, headers);
}

/** Verifies the request, and returns `ok` or the reason for the rejection. */
export function outcome(subject, request, keys = [KEY]) {
  const result = subject.verify(request, keys);
  return result.ok ? "ok" : result.reason;
}

export const described = (subject, request) => subject.describe(request, request.payload.bytes);

export function reportsOf(id, body) {
  const request = inbound(body);
  return configured(id).shipments({ ...request, type: described(configured(id), request).type });
}
