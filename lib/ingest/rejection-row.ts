import { newId } from "@/lib/base/ids";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Settings } from "@/lib/base/settings";
import type { Keyring } from "@/lib/crypto/keyring";
import type { rejections } from "@/lib/db/schema";
import type { RejectionReason } from "@/lib/domain/enums";
import { connectionUrl, type LoadedConnection } from "./connection";
import { withoutCredentials } from "./credentials";
import type { ReceivedRequest } from "./request";

/** A row of `rejections`, the table that stores both rejections and held requests. */
export type RejectionRow = typeof rejections.$inferSelect;

/** The parts of a request that are needed to verify it again but may contain credentials. They are stored encrypted. */
interface Original {
  rest: string;
  /** The headers that were left out or masked in the row's own `headers`. */
  headers: HeaderMap;
  /** The URL's token when the request came, since a signature may cover the URL. */
  token: string;
  /** The body as it was sent, in base64, if it was compressed. */
  compressed?: string;
  /** The body in base64, if a secret in it is masked in the row's own `body`. */
  body?: string;
}

const removedHeaders = (headers: HeaderMap, redacted: HeaderMap): HeaderMap =>
  Object.fromEntries(Object.entries(headers).filter(([name, value]) => redacted[name] !== value));

/** Builds the row for a rejection, or for a held request if `reason` is null. */
export function toRejectionRow(
  keyring: Keyring,
  connection: LoadedConnection,
  request: ReceivedRequest,
  reason: RejectionReason | null,
): RejectionRow {
  const redacted = withoutCredentials(connection, request);
  const masked = connection.configuredProvider.withoutSecrets(request.payload);
  const original: Original = {
    rest: request.rest,
    headers: removedHeaders(request.headers, redacted.headers),
    token: connection.token,
    compressed: request.compressed?.toString("base64"),
    body: masked === request.payload ? undefined : request.payload.bytes.toString("base64"),
  };
  return {
    id: newId("rej", request.receivedAt),
    teamId: connection.teamId,
    connectionId: connection.id,
    state: reason ? "refused" : "held",
    reason,
    hasSignature: connection.configuredProvider.hasSignature(request),
    receivedAt: request.receivedAt,
    method: request.method,
    ...redacted,
    sealedOriginal: keyring.seal(JSON.stringify(original)),
    callerAddress: request.callerAddress,
    size: masked.bytes.length,
    body: masked.bytes,
  };
}

type RedactedColumns = Pick<RejectionRow, "path" | "headers" | "hiddenHeaders" | "sealedOriginal">;

/**
 * Returns new columns for a stored request that shows something which its connection has since marked as a credential.
 * Returns undefined if it shows nothing of the kind.
 */
export function redactAgain(
  keyring: Keyring,
  connection: LoadedConnection,
  row: RedactedColumns,
): RedactedColumns | undefined {
  const { path, headers, hiddenHeaders } = withoutCredentials(connection, { rest: row.path, headers: row.headers });
  const removed = removedHeaders(row.headers, headers);
  if (path === row.path && Object.keys(removed).length === 0) return undefined;
  const original = JSON.parse(keyring.open(row.sealedOriginal)) as Original;
  const sealedOriginal = keyring.seal(JSON.stringify({ ...original, headers: { ...removed, ...original.headers } }));
  return { path, headers, hiddenHeaders: [...row.hiddenHeaders, ...hiddenHeaders], sealedOriginal };
}

export interface RestoreRequestDeps {
  keyring: Keyring;
  settings: Settings;
}

type RestoredFrom = "sealedOriginal" | "method" | "headers" | "body" | "receivedAt" | "callerAddress";

/**
 * Rebuilds the original request from its row. The URL uses the current APP_URL, because a wrong APP_URL may be why
 * verification failed.
 */
export function restoreRequest(
  { keyring, settings }: RestoreRequestDeps,
  row: Pick<RejectionRow, RestoredFrom>,
): ReceivedRequest {
  const original = JSON.parse(keyring.open(row.sealedOriginal)) as Original;
  const headers = { ...row.headers, ...original.headers };
  return {
    method: row.method,
    url: connectionUrl(settings, original.token) + original.rest,
    rest: original.rest,
    headers,
    payload: new Payload(
      original.body === undefined ? row.body : Buffer.from(original.body, "base64"),
      headers["content-type"],
    ),
    receivedAt: row.receivedAt,
    callerAddress: row.callerAddress,
    compressed: original.compressed === undefined ? undefined : Buffer.from(original.compressed, "base64"),
  };
}
