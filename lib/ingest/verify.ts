import { Payload } from "@/lib/base/payload";
import type { RejectionReason } from "@/lib/domain/enums";
import { inRanges } from "@/lib/net/address";
import type { Key, ConfiguredProvider, SignatureResult } from "@/lib/providers/types";
import { keysAt, type LoadedConnection } from "./connection";
import { credentialsPass } from "./credentials";
import type { ReceivedRequest } from "./request";

export interface Accepted {
  outcome: "accepted";
  /** How the request was verified, such as "Basic auth". Null if it was accepted unsigned. */
  verification: string | null;
  secretId: string | null;
  /** The form of the body that the signature covers, or the body itself if no signature was checked. */
  signedBody: Buffer;
}

/** A request is "held" when its connection has no secret yet. It is stored, and verified once there is one. */
export type Verification = Accepted | { outcome: "held" } | { outcome: "rejected"; reason: RejectionReason };

export const acceptedUnsigned = (request: ReceivedRequest, verification: string | null = null): Accepted => ({
  outcome: "accepted",
  verification,
  secretId: null,
  signedBody: request.payload.bytes,
});

/** Checks the connection's IP allowlist and credentials. Returns the reason if the request fails either. */
export function accessFailure(
  { allowed, credentials }: LoadedConnection,
  request: ReceivedRequest,
): RejectionReason | undefined {
  if (allowed && !(request.callerAddress && inRanges(request.callerAddress, allowed))) return "address_not_allowed";
  if (credentials && !credentialsPass(credentials, request)) return "credentials_invalid";
  return undefined;
}

/**
 * Checks the signature against the decompressed body and then against the compressed one, because some vendors sign a
 * body before compressing it and some after.
 */
export function verifySignature(provider: ConfiguredProvider, request: ReceivedRequest, keys: Key[]): SignatureResult {
  const signature = provider.verify(request, keys);
  if (signature.ok || signature.reason !== "signature_invalid" || !request.compressed) return signature;
  const asSent = provider.verify({ ...request, payload: new Payload(request.compressed) }, keys);
  return asSent.ok ? { ...asSent, signedBody: request.payload.bytes } : asSent;
}

/**
 * Decides whether a request is authentic, using the secrets that were valid when it arrived. Receiving, recovery and
 * the diagnosis of rejections all use this function, so they cannot disagree.
 */
export function verifyRequest(connection: LoadedConnection, request: ReceivedRequest): Verification {
  const reason = accessFailure(connection, request);
  if (reason) return { outcome: "rejected", reason };
  const keys = keysAt(connection, request.receivedAt);
  if (keys.length > 0) {
    const signature = verifySignature(connection.configuredProvider, request, keys);
    if (!signature.ok) return { outcome: "rejected", reason: signature.reason };
    return {
      outcome: "accepted",
      verification: signature.method,
      secretId: signature.keyId,
      signedBody: signature.signedBody,
    };
  }
  if (connection.credentials && connection.configuredProvider.acceptsCredentialsAlone) {
    return acceptedUnsigned(request, connection.credentials.basic ? "Basic auth" : "Token");
  }
  return connection.unsigned ? acceptedUnsigned(request) : { outcome: "held" };
}
