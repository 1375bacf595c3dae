import { count, desc, eq, isNull, max, not } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { KIB } from "@/lib/base/limits";
import { decodeText } from "@/lib/base/payload";
import { connections, rejections } from "@/lib/db/schema";
import { rejectionHasPhrase } from "@/lib/events/search";
import { MASK, withoutCredentials, type RedactedRequest } from "@/lib/ingest/credentials";
import type { RejectionRow } from "@/lib/ingest/rejection-row";
import { openCredentials } from "../connections/credentials";
import type { ConnectionRow } from "../connections/view";
import type { Hub } from "../context";
import { searchInput } from "../events/filter";
import { byId, idInput } from "../input";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";
import { examine } from "./examine";
import { findStoredRequest, mayBeGenuine, notHeld, selectRejections } from "./select";
import type { RejectionDetail } from "./view";

/**
 * Returns a stored request's path and headers without credentials. That includes any that the connection has marked as
 * a credential since the request arrived.
 */
export function redactStoredRequest(
  { keyring }: Pick<Hub, "keyring">,
  connection: ConnectionRow,
  stored: RejectionRow,
): RedactedRequest {
  const credentials = openCredentials(keyring, connection.sealedCredentials);
  const redacted = withoutCredentials({ ...connection, credentials }, { rest: stored.path, headers: stored.headers });
  return { ...redacted, hiddenHeaders: [...stored.hiddenHeaders, ...redacted.hiddenHeaders] };
}

const MAX_BODY_PREVIEW_BYTES = 64 * KIB;

export const getRejection = service({
  role: "viewer",
  input: byId,
  async run(context, { id }): Promise<RejectionDetail> {
    const { hub, db } = context;
    const [view] = await examine(context, await selectRejections(db, eq(rejections.id, id)));
    if (!view) throw notFound("rejection");
    const stored = await findStoredRequest(db, id);
    // The connection may have been deleted, but its row remains.
    const connection = await db.find(connections, eq(connections.id, stored.connectionId));
    const { path, headers, hiddenHeaders } = redactStoredRequest(hub, connection!, stored);
    return {
      ...view,
      path,
      headers: { ...headers, ...Object.fromEntries(hiddenHeaders.map((name) => [name, MASK])) },
      hiddenHeaders,
      body: decodeText(stored.body.subarray(0, MAX_BODY_PREVIEW_BYTES), headers["content-type"] ?? ""),
      bodyTruncated: stored.size > MAX_BODY_PREVIEW_BYTES,
    };
  },
});

export const getRejectionBody = service({
  role: "viewer",
  input: byId,
  run: async ({ db }, { id }) => ({ id, bytes: (await findStoredRequest(db, id)).body }),
});

/** Counts the rejections of each connection that has any. The 50 with the latest rejections are returned. */
export const countRejectionsByConnection = service({
  role: "viewer",
  input: z.strictObject({}),
  async run({ db }) {
    const fields = { id: connections.id, name: connections.name, rejectionCount: count() };
    return db
      .select(fields, rejections, notHeld, isNull(connections.deletedAt))
      .innerJoin(connections, eq(connections.id, rejections.connectionId))
      .groupBy(connections.id)
      .orderBy(desc(max(rejections.id)))
      .limit(50);
  },
});

export const listRejections = service({
  role: "viewer",
  input: z.strictObject({
    ...pageInput("rej"),
    connectionId: idInput.optional(),
    search: searchInput,
    junk: z.boolean("must be true or false").optional().describe("`true` keeps to junk, and `false` leaves it out."),
  }),
  async run(context, { limit, cursor, connectionId, search, junk }) {
    const rows = await selectRejections(
      context.db,
      connectionId === undefined ? undefined : eq(rejections.connectionId, connectionId),
      search === undefined ? undefined : rejectionHasPhrase(context.teamId, search),
      junk === undefined ? undefined : junk ? not(mayBeGenuine) : mayBeGenuine,
      pastCursor(rejections.id, cursor),
    )
      .orderBy(desc(rejections.id))
      .limit(limit + 1);
    const { data, nextCursor } = pageOf(rows, limit);
    return { data: await examine(context, data), nextCursor };
  },
});
