import { SECOND } from "@/lib/base/clock";
import { withTimeout } from "@/lib/base/timeout";
import type { Keyring } from "@/lib/crypto/keyring";
import { sameSecret } from "@/lib/crypto/tokens";
import type { RejectionReason } from "@/lib/domain/enums";
import { findProvider } from "@/lib/providers";
import type { Handshake } from "@/lib/providers/types";
import type { Ingest } from ".";
import { keysAt, type LoadedConnection } from "./connection";
import { toRejectionRow } from "./rejection-row";
import type { ReceivedRequest } from "./request";
import * as responses from "./responses";
import type { IngestResponse } from "./responses";
import type { VendorKeys } from "./vendor-keys";
import { accessFailure, verifyFetchingKeys } from "./verify";

export interface HandshakeDeps {
  keyring: Keyring;
  ingest: Ingest;
  vendorKeys: VendorKeys;
}

interface Outcome {
  response: IngestResponse;
  /** What happened, for the connection's page. */
  detail: string;
  /** A secret that the user must paste back into the vendor's page. */
  secretToShow?: string;
}

/** The record is only for the connection's page, so a slow or absent database does not keep the vendor waiting. */
const RECORD_WAIT_MS = SECOND / 2;
const SECRET_FORM = /^[!-~]{1,4096}$/;

const NOT_EXPECTED =
  "It brought a secret while the connection was not waiting for one. If it was yours, wait for a new secret and try again.";
const ON_PURPOSE =
  "Its signature was wrong. The vendor sends some like that on purpose, so this is a fault only if none is accepted.";

const accepted = (handshake: Handshake, detail: string): Outcome => ({
  response: responses.providerResponse("handshake", handshake),
  detail: handshake.problem ?? detail,
});

async function takeSecret(
  deps: HandshakeDeps,
  connection: LoadedConnection,
  { receivedAt }: ReceivedRequest,
  handshake: Handshake,
  secret: string,
): Promise<Outcome> {
  if (!SECRET_FORM.test(secret)) {
    return { response: responses.SECRET_NOT_EXPECTED, detail: "Its secret is too long, or is not plain text." };
  }
  const alreadySaved = keysAt(connection, receivedAt).some((key) => sameSecret(key.secret, secret));
  if (!alreadySaved) {
    const saved = await deps.ingest.learnSecret(connection, deps.keyring.seal(secret), receivedAt);
    if (!saved) return { response: responses.SECRET_NOT_EXPECTED, detail: NOT_EXPECTED };
    deps.ingest.connections.invalidate(connection.teamId);
  }
  const isShown = findProvider(connection.provider)?.secret.learnt === "shown";
  return { ...accepted(handshake, "The secret that it brought is saved."), secretToShow: isShown ? secret : undefined };
}

async function decide(
  deps: HandshakeDeps,
  connection: LoadedConnection,
  request: ReceivedRequest,
  handshake: Handshake,
): Promise<Outcome> {
  async function rejected(reason: RejectionReason): Promise<Outcome> {
    const response = responses.rejected(connection, reason);
    if (handshake.testsRefusal && reason.startsWith("signature_")) return { response, detail: ON_PURPOSE };
    await deps.ingest.reject(toRejectionRow(deps.keyring, connection, request, reason));
    return { response, detail: "It failed verification. Its rejection has the reason." };
  }

  if (handshake.unsigned) {
    const reason = accessFailure(connection, request);
    if (reason) return rejected(reason);
    if (handshake.secret !== undefined) return takeSecret(deps, connection, request, handshake, handshake.secret);
    return accepted(handshake, "The vendor checked the URL.");
  }

  const result = await verifyFetchingKeys(deps, connection, request);
  if (result.outcome === "rejected") return rejected(result.reason);
  if (result.outcome === "held") {
    if (result.keyToFetch) {
      return { response: responses.UNAVAILABLE, detail: "The vendor's public key could not be fetched. Try again." };
    }
    if (handshake.evenWithoutSecret) return accepted(handshake, "The vendor checked the URL.");
    const detail = "The connection could not verify it yet. Finish setting it up, and try again.";
    return { response: responses.rejected(connection, "signature_invalid"), detail };
  }
  if (handshake.confirmUrl !== undefined) {
    if (await deps.vendorKeys.confirm(connection.teamId, handshake.confirmUrl)) {
      return accepted(handshake, "The subscription is confirmed.");
    }
    return {
      response: responses.UNAVAILABLE,
      detail: "The vendor could not be reached to confirm the subscription. Try again.",
    };
  }
  const withSecret = connection.configuredProvider.handshake(request, keysAt(connection, request.receivedAt));
  return accepted(withSecret ?? handshake, "The vendor checked the URL.");
}

/** Responds to a vendor's handshake, and records it for the connection's page. */
export async function respondToHandshake(
  deps: HandshakeDeps,
  connection: LoadedConnection,
  request: ReceivedRequest,
  handshake: Handshake,
): Promise<IngestResponse> {
  const { response, detail, secretToShow } = await decide(deps, connection, request, handshake);
  const recording = deps.ingest.recordHandshake({
    connectionId: connection.id,
    teamId: connection.teamId,
    accepted: response.status < 300,
    receivedAt: request.receivedAt,
    method: request.method,
    status: response.status,
    detail,
    sealedSecret: secretToShow === undefined ? null : deps.keyring.seal(secretToShow),
  });
  await withTimeout(
    RECORD_WAIT_MS,
    recording.catch(() => {}),
    () => {},
  );
  return response;
}
