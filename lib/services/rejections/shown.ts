import type { Core } from "@/lib/db/core";
import { withoutCredentials, type RedactedRequest } from "@/lib/ingest/credentials";
import type { RejectionRow } from "@/lib/ingest/rejection-row";
import { openCredentials } from "../connections/credentials";
import type { ConnectionRow } from "../connections/find";

/** Also hides what the connection has been told is a credential since the request came. */
export function shownPart({ keyring }: Core, connection: ConnectionRow, kept: RejectionRow): RedactedRequest {
  const credentials = openCredentials(keyring, connection.sealedCredentials);
  const shown = withoutCredentials({ ...connection, credentials }, { rest: kept.path, headers: kept.headers });
  return { ...shown, hiddenHeaders: [...kept.hiddenHeaders, ...shown.hiddenHeaders] };
}
