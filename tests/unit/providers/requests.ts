import { createHmac } from "node:crypto";
import { Payload } from "@/lib/base/payload";
import { configureProvider } from "@/lib/providers";

export const NOW = new Date("2026-05-04T10:00:00Z");
export const SECONDS = NOW.getTime() / 1000;
export const PUBLIC_URL = "https://hooks.example.com/in/token";
export const FORM = { "content-type": "application/x-www-form-urlencoded" };

export const keyOf = (secret, id = secret, label = null) => ({ id, secret, label });

/** Its secret is also base64, so it is a key for every provider. */
export const KEY = keyOf(`whsec_${Buffer.from("a key for the tests").toString("base64")}`, "right");
export const OTHER_KEY = keyOf(`whsec_${Buffer.from("some other key").toString("base64")}`, "other");

export const receiver = (id, { options = {}, toleranceSeconds = null } = {}) =>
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

/** The provider's own sample, as it would arrive. */
export function sampleOf(subject, type, key = KEY) {
  const { body, headers } = subject.sample({ type, key, url: PUBLIC_URL, now: NOW });
  return inbound(body, headers);
}

/** `ok`, or the reason for the refusal. */
export function outcome(subject, request, keys = [KEY]) {
  const verdict = subject.verify(request, keys);
  return verdict.ok ? "ok" : verdict.reason;
}

export const described = (subject, request) => subject.describe(request, request.payload.bytes);

export function reportsOf(id, body) {
  const request = inbound(body);
  return receiver(id).shipments({ ...request, type: described(receiver(id), request).type });
}
