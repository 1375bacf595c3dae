import { eq, ne, sql, type SQL } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { connections, looksSigned, rejections } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";

/**
 * Selects true rejections. Held requests are stored in the same table, but they got a 200 and have not been verified
 * yet.
 */
export const notHeld = ne(rejections.state, "held");

/**
 * Whether a rejection may have come from the vendor. One with no signature of the provider's shape is probably junk. An
 * unsigned connection has no signature to judge by, so all its rejections count.
 */
export const mayBeGenuine = sql<boolean>`(${looksSigned} or ${connections.unsigned})`;

const { id, connectionId, state, reason, receivedAt, callerAddress, size } = rejections;
const { name: connectionName, provider, options, toleranceSeconds } = connections;

/** Selects rejections with their connection's settings. It leaves out the headers and bodies, which may be large. */
export const selectRejections = (db: TeamDb, ...conditions: (SQL | undefined)[]) =>
  db
    .select(
      {
        ...{ id, connectionId, state, reason, receivedAt, callerAddress, size },
        ...{ connectionName, provider, options, toleranceSeconds },
        junk: sql<boolean>`not ${mayBeGenuine}`,
      },
      rejections,
      notHeld,
      ...conditions,
    )
    .innerJoin(connections, eq(connections.id, connectionId));

export type RejectionRow = Awaited<ReturnType<typeof selectRejections>>[number];

/** Loads a rejection or a held request, with its headers and body. */
export async function findStoredRequest(db: TeamDb, requestId: string) {
  const stored = await db.find(rejections, eq(id, requestId));
  if (!stored) throw notFound("rejection");
  return stored;
}
