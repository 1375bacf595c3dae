import { and, eq, isNull } from "drizzle-orm";
import { AppError } from "@/lib/base/errors";
import { destinations } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { DestinationRow } from "../destinations/view";

export async function findListener(db: TeamDb, id: string): Promise<DestinationRow> {
  const { type, deletedAt } = destinations;
  const row = await db.find(destinations, and(eq(destinations.id, id), eq(type, "listener"), isNull(deletedAt)));
  if (!row) throw new AppError("not_found", "No such listener. It was deleted, or was offline for too long.");
  return row;
}
