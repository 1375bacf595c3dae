import { and, desc, eq, getTableColumns, isNull } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { destinations } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { TeamContext } from "../context";
import { byId } from "../input";
import { maskDestination } from "../masked-urls";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";
import { statusInput } from "./fields";
import { toDestinationView, type DestinationRow, type DestinationView } from "./view";

/** Loads a destination, or throws `not_found` if it is missing or deleted. */
export async function findDestination(db: TeamDb, id: string, options?: { lock: boolean }): Promise<DestinationRow> {
  const row = await db.find(destinations, and(eq(destinations.id, id), isNull(destinations.deletedAt)), options);
  if (!row) throw notFound("destination");
  return row;
}

function viewFor({ hub, masksUrls }: TeamContext, row: DestinationRow): DestinationView {
  const view = toDestinationView(hub, row);
  return masksUrls ? maskDestination(view) : view;
}

export const getDestination = service({
  role: "viewer",
  input: byId,
  run: async (context, { id }) => viewFor(context, await findDestination(context.db, id)),
});

export const listDestinations = service({
  role: "viewer",
  input: z.strictObject({ ...pageInput("dst"), status: statusInput.optional() }),
  async run(context, { limit, cursor, status }) {
    const rows = await context.db
      .select(
        getTableColumns(destinations),
        destinations,
        isNull(destinations.deletedAt),
        status && eq(destinations.status, status),
        pastCursor(destinations.id, cursor),
      )
      .orderBy(desc(destinations.id))
      .limit(limit + 1);
    return pageOf(
      rows.map((row) => viewFor(context, row)),
      limit,
    );
  },
});
