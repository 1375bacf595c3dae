import type { Keyring } from "@/lib/crypto/keyring";
import type { RejectionReason } from "@/lib/domain/enums";
import type { KeyLocation, ProviderResponse } from "@/lib/providers/types";
import type { LoadedConnection } from "./connection";
import { newEvent, type NewEvent, type NewEventOptions } from "./new-event";
import { toRejectionRow, type RejectionRow } from "./rejection-row";
import type { ReceivedRequest } from "./request";
import { proofUse, type ProofUse } from "./used-proofs";
import { acceptedUnsigned, PROOF_REUSED, verifyRequest, type Verification } from "./verify";

export interface ExamineOptions extends Pick<NewEventOptions, "testDestinationIds" | "isHandshake"> {
  /** Set once the vendor's key has been asked for. A request that still lacks it is then held. */
  keyWasAskedFor?: boolean;
  /** Set if the request's single-use proof has come with another body before. */
  proofReused?: boolean;
}

/**
 * What to store for a request. `response` is the provider's own response, if it has one. With `proofUse`, the request
 * is authentic only if `claimProof` also agrees.
 */
export type Examined =
  | { outcome: "accepted"; event: NewEvent; proofUse?: ProofUse; response?: ProviderResponse }
  | { outcome: "held"; row: RejectionRow; response?: ProviderResponse }
  | { outcome: "rejected"; row: RejectionRow; reason: RejectionReason }
  | { outcome: "needsKey"; keyToFetch: KeyLocation };

/**
 * A test event is made by this process and can be trusted. So it is accepted unsigned if the connection has no secret
 * yet, or if only the vendor's private key could sign it.
 */
function verifyTestEvent(connection: LoadedConnection, request: ReceivedRequest): Verification {
  const result = connection.configuredProvider.usesKeyPair ? undefined : verifyRequest(connection, request);
  return result && result.outcome !== "held" ? result : acceptedUnsigned(request);
}

/**
 * Verifies, parses and routes a request. This is all the work of receiving that grows with the body. It uses neither
 * the database nor the network, so it can run on any thread.
 */
export function examine(
  keyring: Keyring,
  connection: LoadedConnection,
  request: ReceivedRequest,
  { testDestinationIds, isHandshake, keyWasAskedFor, proofReused }: ExamineOptions,
): Examined {
  const verify = testDestinationIds ? verifyTestEvent : verifyRequest;
  const result = proofReused ? PROOF_REUSED : verify(connection, request);
  if (result.outcome === "rejected")
    return { ...result, row: toRejectionRow(keyring, connection, request, result.reason) };
  if (result.outcome === "held" && result.keyToFetch && !keyWasAskedFor) {
    return { outcome: "needsKey", keyToFetch: result.keyToFetch };
  }
  const response = connection.configuredProvider.responseTo(request);
  if (result.outcome === "held") {
    return { outcome: "held", row: toRejectionRow(keyring, connection, request, null), response };
  }
  const event = newEvent(connection, request, result, { testDestinationIds, isHandshake });
  if (result.singleUse === undefined || testDestinationIds) return { outcome: "accepted", event, response };
  return { outcome: "accepted", event, response, proofUse: proofUse(connection, request, result.singleUse) };
}
