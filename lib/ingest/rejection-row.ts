import { newId } from "@/lib/base/ids";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Core } from "@/lib/db/core";
import type { rejections } from "@/lib/db/schema";
import type { RejectionReason } from "@/lib/domain/enums";
import { connectionUrl, type LoadedConnection } from "./connection";
import { withoutCredentials } from "./credentials";
import type { ReceivedRequest } from "./request";

export type RejectionRow = typeof rejections.$inferSelect;

/** What verifying needs and no one may see. */
interface Original {
  rest: string;
  /** Those that were left out or masked. */
  headers: HeaderMap;
  /** The URL's token when the request came, since a signature may cover the URL. */
  token: string;
  /** In base64. */
  compressed?: string;
}

/** A request as it is kept: held when there is no `reason`. */
export function toRejectionRow(
  { keyring }: Core,
  connection: LoadedConnection,
  request: ReceivedRequest,
  reason: RejectionReason | null,
): RejectionRow {
  const shown = withoutCredentials(connection, request);
  const original: Original = {
    rest: request.rest,
    headers: Object.fromEntries(
      Object.entries(request.headers).filter(([name, value]) => shown.headers[name] !== value),
    ),
    token: connection.token,
    compressed: request.compressed?.toString("base64"),
  };
  return {
    id: newId("rej", request.receivedAt),
    teamId: connection.teamId,
    connectionId: connection.id,
    state: reason ? "refused" : "held",
    reason,
    receivedAt: request.receivedAt,
    method: request.method,
    ...shown,
    sealedOriginal: keyring.seal(JSON.stringify(original)),
    callerAddress: request.callerAddress,
    size: request.payload.bytes.length,
    body: request.payload.bytes,
  };
}

type Reopened = "sealedOriginal" | "method" | "headers" | "body" | "receivedAt" | "callerAddress";

/** The request as it came. Its URL is under today's APP_URL, since a wrong one may be why it failed. */
export function restoreRequest({ keyring, settings }: Core, kept: Pick<RejectionRow, Reopened>): ReceivedRequest {
  const original = JSON.parse(keyring.open(kept.sealedOriginal)) as Original;
  const headers = { ...kept.headers, ...original.headers };
  return {
    method: kept.method,
    url: connectionUrl(settings, original.token) + original.rest,
    rest: original.rest,
    headers,
    payload: new Payload(kept.body, headers["content-type"]),
    receivedAt: kept.receivedAt,
    callerAddress: kept.callerAddress,
    compressed: original.compressed === undefined ? undefined : Buffer.from(original.compressed, "base64"),
  };
}
