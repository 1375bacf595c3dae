import { inArray } from "drizzle-orm";
import { z } from "zod";
import { connections } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";

/** What a bulk action touches, for each connection. */
export const connectionCountsView = z
  .array(z.object({ connectionId: z.string(), connectionName: z.string(), count: z.int() }))
  .describe("How many belong to each connection, the largest count first. Deleted connections are included.");

export async function withConnectionNames(
  db: TeamDb,
  counts: Map<string, number>,
): Promise<z.output<typeof connectionCountsView>> {
  const fields = { connectionId: connections.id, connectionName: connections.name };
  const rows = await db.select(fields, connections, inArray(connections.id, [...counts.keys()]));
  return rows
    .map((row) => ({ ...row, count: counts.get(row.connectionId)! }))
    .sort((a, b) => b.count - a.count || a.connectionName.localeCompare(b.connectionName));
}
