import { setImmediate } from "node:timers/promises";
import { desc, getTableColumns, inArray, isNull } from "drizzle-orm";
import { MIB } from "@/lib/base/limits";
import { connections, rejections } from "@/lib/db/schema";
import { loadConnections } from "@/lib/ingest/connection";
import { restoreRequest } from "@/lib/ingest/rejection-row";
import type { TeamContext } from "../context";
import { diagnose } from "./diagnose";
import type { Finding } from "./finding";
import { hintOf } from "./hint";
import type { RejectionRow } from "./select";
import type { RejectionView } from "./view";

/** Anyone who knows a connection's URL can cause rejections, so one call reads and hashes a limited number of bytes. */
const MAX_READ_BYTES = 24 * MIB;
const MAX_HASHED_BYTES = 128 * MIB;
const MAX_OTHER_CONNECTIONS = 200;

async function loadConnectionsToTry({ hub, db }: TeamContext, rows: RejectionRow[]) {
  const newest = await db
    .select({ id: connections.id, name: connections.name }, connections, isNull(connections.deletedAt))
    .orderBy(desc(connections.id))
    .limit(MAX_OTHER_CONNECTIONS);
  const names = new Map(newest.map(({ id, name }) => [id, name]));
  for (const row of rows) names.set(row.connectionId, row.connectionName);
  const loaded = await loadConnections(hub, "id", [...names.keys()]);
  return loaded.map((connection) => ({ ...connection, name: names.get(connection.id)! }));
}

/** Returns a function that deducts a cost from the budget, or returns false if too little is left for it. */
function byteBudget(bytes: number): (cost: number) => boolean {
  let remaining = bytes;
  return (cost) => {
    if (cost > remaining) return false;
    remaining -= cost;
    return true;
  };
}

function toRejectionView(row: RejectionRow, finding: Finding): RejectionView {
  const { state, reason, options, toleranceSeconds, ...fields } = row;
  return {
    ...fields,
    reason: reason!,
    cause: finding.cause,
    hint: hintOf(finding, row.provider),
    otherConnectionId: finding.cause === "other_connection" ? finding.connection.id : null,
    wasHeld: state === "kept",
  };
}

/**
 * Returns these rejections with their likely causes. It runs when someone reads them, and never while a request is
 * being received.
 */
export async function examine(context: TeamContext, rows: RejectionRow[]): Promise<RejectionView[]> {
  if (rows.length === 0) return [];
  const mayRead = byteBudget(MAX_READ_BYTES);
  const mayHash = byteBudget(MAX_HASHED_BYTES);
  const ids = rows.filter((row) => mayRead(row.size)).map((row) => row.id);
  const [all, requests] = await Promise.all([
    loadConnectionsToTry(context, rows),
    context.db.select(getTableColumns(rejections), rejections, inArray(rejections.id, ids)),
  ]);
  const views: RejectionView[] = [];
  for (const row of rows) {
    const stored = requests.find(({ id }) => id === row.id);
    const connection = all.find(({ id }) => id === row.connectionId);
    if (stored && connection) {
      const others = all.filter((each) => each !== connection);
      views.push(
        toRejectionView(
          row,
          diagnose({ row, request: restoreRequest(context.hub, stored), connection, others, mayHash }),
        ),
      );
      // Hashing blocks the event loop, so yield to let incoming webhooks be handled.
      await setImmediate();
    } else {
      views.push(toRejectionView(row, { cause: connection ? "unexamined" : "connection_deleted" }));
    }
  }
  return views;
}
