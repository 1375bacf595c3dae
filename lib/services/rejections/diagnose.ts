import { keysAt, type LoadedConnection } from "@/lib/ingest/connection";
import { credentialsPass } from "@/lib/ingest/credentials";
import { isRecoverable } from "@/lib/ingest/recover";
import { queryOf, type ReceivedRequest } from "@/lib/ingest/request";
import { verifyRequest, verifySignature } from "@/lib/ingest/verify";
import { nonPublicKind } from "@/lib/net/address";
import { providersSignedWith, configureProvider, type Key, type ConfiguredProvider } from "@/lib/providers";
import { schemeOf } from "../connections/provider-rules";
import type { Finding } from "./finding";
import type { RejectionRow } from "./select";

export interface DiagnosisInput {
  row: RejectionRow;
  request: ReceivedRequest;
  connection: LoadedConnection;
  /** The team's other connections. */
  others: (LoadedConnection & { name: string })[];
  /**
   * Called before each trial verification with the bytes that it would hash. Returns false if the budget does not cover
   * them.
   */
  mayHash(bytes: number): boolean;
}

function credentialsFinding({ connection: { credentials }, request }: DiagnosisInput): Finding {
  const { basic, token } = credentials ?? {};
  if (!token || !credentialsPass({ basic }, request)) {
    return { cause: "credentials", kind: "basic", sent: /^basic /i.test(request.headers.authorization ?? "") };
  }
  const sent =
    token.in === "header"
      ? Object.hasOwn(request.headers, token.name)
      : new URLSearchParams(queryOf(request.rest)).has(token.name);
  return { cause: "credentials", kind: token.in, sent };
}

function clockFinding({ row, connection, request }: DiagnosisInput): Finding {
  const result = verifySignature(connection.configuredProvider, request, keysAt(connection, request.receivedAt));
  const toleranceSeconds = row.toleranceSeconds ?? schemeOf(row.provider, row.options)?.toleranceSeconds ?? 0;
  return { cause: "clock", skewSeconds: result.ok ? undefined : result.skewSeconds, toleranceSeconds };
}

/**
 * Finds the cause of a bad or missing signature by trying the other secrets and schemes that the sender may have used,
 * the most likely first.
 */
function signatureFinding({ row, connection, request, others, mayHash }: DiagnosisInput, missing: boolean): Finding {
  function signedBy(provider: ConfiguredProvider, keys: Key[]): boolean {
    if (keys.length === 0 || !mayHash(row.size * keys.length)) return false;
    const result = verifySignature(provider, request, keys);
    return result.ok || result.reason === "timestamp_out_of_range";
  }
  const live = keysAt(connection, request.receivedAt);
  if (!missing) {
    const expired = connection.keys.find(
      (key) => !live.includes(key) && signedBy(connection.configuredProvider, [key]),
    );
    if (expired) return { cause: "expired_secret", expiredAt: new Date(expired.expiresAt!) };
    const unlabelled = live.flatMap((key) => (key.label === null ? [] : { ...key, label: null }));
    if (signedBy(connection.configuredProvider, unlabelled)) return { cause: "key_label" };
  }
  const lookalikes = providersSignedWith(request.headers);
  const other = others.find(
    (each) =>
      (each.provider === "custom" || lookalikes.includes(each.provider)) &&
      signedBy(each.configuredProvider, keysAt(each, request.receivedAt)),
  );
  if (other) return { cause: "other_connection", connection: { id: other.id, name: other.name } };
  const providerIds = lookalikes.filter((id) => id !== row.provider);
  const proven = providerIds.filter((id) =>
    signedBy(configureProvider(id, { toleranceSeconds: 0, options: {} }), live),
  );
  if (proven.length > 0) return { cause: "other_provider", providerIds: proven, verifies: true };
  if (!missing) return { cause: "signature_mismatch" };
  if (providerIds.length > 0) return { cause: "other_provider", providerIds, verifies: false };
  return { cause: "signature_missing", headers: schemeOf(row.provider, row.options)?.headers ?? [] };
}

/**
 * Finds the most likely cause of a rejection. It starts from the same verification that recovery would run now, so that
 * the two never disagree.
 */
export function diagnose(given: DiagnosisInput): Finding {
  const { row, connection, request } = given;
  if (row.reason === "token_reused") return { cause: "token_reused" };
  const verification = verifyRequest(connection, request);
  if (verification.outcome === "held" && verification.keyToFetch) return { cause: "vendor_key" };
  if (verification.outcome === "accepted" && isRecoverable(connection, row, verification))
    return { cause: "verifies_now" };
  if (verification.outcome !== "rejected") return { cause: "no_secret" };
  switch (verification.reason) {
    case "address_not_allowed": {
      const address = request.callerAddress;
      return { cause: "address", address, nonPublic: address !== null && nonPublicKind(address) !== undefined };
    }
    case "credentials_invalid":
      return credentialsFinding(given);
    case "timestamp_out_of_range":
      return clockFinding(given);
    default:
      return signatureFinding(given, verification.reason === "signature_missing");
  }
}
