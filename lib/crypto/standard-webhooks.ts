import { createHmac, randomBytes } from "node:crypto";
import { unixSeconds } from "@/lib/base/clock";
import type { HeaderMap } from "@/lib/base/payload";

const PREFIX = "whsec_";

export const newSigningSecret = (): string => PREFIX + randomBytes(32).toString("base64");

/** Returns the three headers of the Standard Webhooks specification, with one signature for each secret. */
export function signatureHeaders(secrets: readonly string[], id: string, at: Date, body: Buffer): HeaderMap {
  const timestamp = String(unixSeconds(at));
  const sign = (secret: string) =>
    createHmac("sha256", Buffer.from(secret.slice(PREFIX.length), "base64"))
      .update(`${id}.${timestamp}.`)
      .update(body)
      .digest("base64");
  return {
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": secrets.map((secret) => `v1,${sign(secret)}`).join(" "),
  };
}
