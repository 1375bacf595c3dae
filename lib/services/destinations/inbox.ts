import { and, eq, isNull } from "drizzle-orm";
import { destinations } from "@/lib/db/schema";
import type { TeamContext } from "../context";
import { createDestination } from "./create";

/** Returns the id of an active test inbox of the team, and creates one if there is none. */
export async function findOrCreateInbox(context: TeamContext): Promise<string> {
  const existing = await context.db.find(
    destinations,
    and(eq(destinations.type, "inbox"), eq(destinations.status, "active"), isNull(destinations.deletedAt)),
  );
  return (existing ?? (await createDestination(context, { name: "Test inbox", type: "inbox" }))).id;
}
