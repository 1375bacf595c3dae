import { Payload } from "@/lib/base/payload";
import type { RejectionReason } from "@/lib/domain/enums";
import { inRanges } from "@/lib/net/address";
import { unmetRequirement } from "@/lib/providers/readiness";
import type { Key, KeyLocation, ConfiguredProvider, SignatureResult } from "@/lib/providers/types";
import { keysAt, type LoadedConnection } from "./connection";
import { credentialsPass } from "./credentials";
import type { ReceivedRequest } from "./request";
import type { VendorKeys } from "./vendor-keys";

export interface Accepted {
  outcome: "accepted";
  /** How the request was verified, such as "Basic auth". Null if it was accepted unsigned. */
  verification: string | null;
  secretId: string | null;
  /** The form of the body that the signature covers, or the body itself if no signature was checked. */
  signedBody: Buffer;
  /** A proof that would fit any body. The request is authentic only if `claimProof` also agrees. */
  singleUse?: string;
}

/**
 * A request is "held" when it cannot be verified yet: its connection lacks a secret or something that the provider
 * requires, or the vendor's public key (`keyToFetch`) is not at hand. It is stored, and verified later.
 */
export type Verification =
  Accepted | { outcome: "held"; keyToFetch?: KeyLocation } | { outcome: "rejected"; reason: RejectionReason };

/** The result for a single-use proof that has come with another body before. */
export const PROOF_REUSED: Verification = { outcome: "rejected", reason: "token_reused" };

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
  const { configuredProvider, provider, options, credentials, unsigned } = connection;
  if (keys.length > 0 || (configuredProvider.needsNoSecret && !unsigned)) {
    if (unmetRequirement({ provider, options, hasCredentials: credentials !== null })) return { outcome: "held" };
    const signature = verifySignature(configuredProvider, request, keys);
    if (!signature.ok) {
      const { reason, keyToFetch } = signature;
      return keyToFetch ? { outcome: "held", keyToFetch } : { outcome: "rejected", reason };
    }
    return {
      outcome: "accepted",
      verification: signature.method,
      secretId: signature.keyId,
      signedBody: signature.signedBody,
      singleUse: signature.singleUse,
    };
  }
  if (credentials && configuredProvider.acceptsCredentialsAlone) {
    return acceptedUnsigned(request, credentials.basic ? "Basic auth" : "Token");
  }
  return unsigned ? acceptedUnsigned(request) : { outcome: "held" };
}

/** Verifies a request, and first fetches the vendor's public key if it needs one. Without that key it stays held. */
export async function verifyFetchingKeys(
  deps: { vendorKeys: VendorKeys },
  connection: LoadedConnection,
  request: ReceivedRequest,
): Promise<Verification> {
  const result = verifyRequest(connection, request);
  if (result.outcome !== "held" || !result.keyToFetch) return result;
  const vendorKeys = await deps.vendorKeys.get(connection.teamId, result.keyToFetch, request.receivedAt);
  return vendorKeys ? verifyRequest(connection, { ...request, vendorKeys }) : result;
}
