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

/** Anyone who has a URL can fill its rejections, so one look reads and hashes only so much. */
const MAX_READ_BYTES = 24 * MIB;
const MAX_GUESSED_BYTES = 128 * MIB;
const MAX_OTHER_CONNECTIONS = 200;

async function openConnections({ hub, db }: TeamContext, rows: RejectionRow[]) {
  const newest = await db
    .select({ id: connections.id, name: connections.name }, connections, isNull(connections.deletedAt))
    .orderBy(desc(connections.id))
    .limit(MAX_OTHER_CONNECTIONS);
  const names = new Map(newest.map(({ id, name }) => [id, name]));
  for (const row of rows) names.set(row.connectionId, row.connectionName);
  const opened = await loadConnections(hub, "id", [...names.keys()]);
  return opened.map((connection) => ({ ...connection, name: names.get(connection.id)! }));
}

function budget(bytes: number): (cost: number) => boolean {
  return (cost) => cost <= bytes && (bytes -= cost) >= 0;
}

function viewOf(row: RejectionRow, finding: Finding): RejectionView {
  const { state, reason, options, toleranceSeconds, ...shown } = row;
  return {
    ...shown,
    reason: reason!,
    cause: finding.cause,
    hint: hintOf(finding, row.provider),
    otherConnectionId: finding.cause === "other_connection" ? finding.connection.id : null,
    wasHeld: state === "kept",
  };
}

/** Rejections with their likely causes. This runs when someone looks, and never on the receiving path. */
export async function examine(context: TeamContext, rows: RejectionRow[]): Promise<RejectionView[]> {
  if (rows.length === 0) return [];
  const [mayRead, afford] = [budget(MAX_READ_BYTES), budget(MAX_GUESSED_BYTES)];
  const ids = rows.filter((row) => mayRead(row.size)).map((row) => row.id);
  const [all, requests] = await Promise.all([
    openConnections(context, rows),
    context.db.select(getTableColumns(rejections), rejections, inArray(rejections.id, ids)),
  ]);
  const views: RejectionView[] = [];
  for (const row of rows) {
    const kept = requests.find(({ id }) => id === row.id);
    const connection = all.find(({ id }) => id === row.connectionId);
    if (kept && connection) {
      const others = all.filter((each) => each !== connection);
      views.push(
        viewOf(row, diagnose({ row, request: restoreRequest(context.hub, kept), connection, others, afford })),
      );
      // Vendors' requests get their turn between two of these.
      await setImmediate();
    } else {
      views.push(viewOf(row, { cause: "unexamined" }));
    }
  }
  return views;
}
