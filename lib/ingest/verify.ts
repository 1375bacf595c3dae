import { Payload } from "@/lib/base/payload";
import type { RejectionReason } from "@/lib/domain/enums";
import { inRanges } from "@/lib/net/address";
import type { Key, ConfiguredProvider, SignatureResult } from "@/lib/providers/types";
import { keysAt, type LoadedConnection } from "./connection";
import { credentialsPass } from "./credentials";
import type { ReceivedRequest } from "./request";

export interface Accepted {
  outcome: "admitted";
  /** Null when the connection runs unsigned. */
  verification: string | null;
  secretId: string | null;
  signedBody: Buffer;
}

export type Verification = Accepted | { outcome: "held" } | { outcome: "refused"; reason: RejectionReason };

export const acceptedUnsigned = (request: ReceivedRequest, verification: string | null = null): Accepted => ({
  outcome: "admitted",
  verification,
  secretId: null,
  signedBody: request.payload.bytes,
});

/** What a connection requires beside a signature, and the request lacks. */
export function accessFailure(
  { allowed, credentials }: LoadedConnection,
  request: ReceivedRequest,
): RejectionReason | undefined {
  if (allowed && !(request.callerAddress && inRanges(request.callerAddress, allowed))) return "address_not_allowed";
  if (credentials && !credentialsPass(credentials, request)) return "credentials_invalid";
  return undefined;
}

/** Some senders sign a body before they compress it, and some after. */
export function verifySignature(receiver: ConfiguredProvider, request: ReceivedRequest, keys: Key[]): SignatureResult {
  const verdict = receiver.verify(request, keys);
  if (verdict.ok || verdict.reason !== "signature_invalid" || !request.compressed) return verdict;
  const asSent = receiver.verify({ ...request, payload: new Payload(request.compressed) }, keys);
  return asSent.ok ? { ...asSent, signedBody: request.payload.bytes } : asSent;
}

/** The one decision on whether a request is genuine, made as of its arrival. */
export function verifyRequest(connection: LoadedConnection, request: ReceivedRequest): Verification {
  const reason = accessFailure(connection, request);
  if (reason) return { outcome: "refused", reason };
  const keys = keysAt(connection, request.receivedAt);
  if (keys.length > 0) {
    const verdict = verifySignature(connection.configuredProvider, request, keys);
    if (!verdict.ok) return { outcome: "refused", reason: verdict.reason };
    return {
      outcome: "admitted",
      verification: verdict.method,
      secretId: verdict.keyId,
      signedBody: verdict.signedBody,
    };
  }
  if (connection.credentials && connection.configuredProvider.acceptsCredentialsAlone) {
    return acceptedUnsigned(request, connection.credentials.basic ? "Basic auth" : "Token");
  }
  return connection.unsigned ? acceptedUnsigned(request) : { outcome: "held" };
}
