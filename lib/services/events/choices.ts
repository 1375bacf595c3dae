import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { connections, destinations } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { eventTypes } from "@/lib/events/filter";
import { service } from "../service";

const MAX_TYPES = 200;

/**
 * The name of a connection or destination, for showing beside events. Deleted ones are included, because their events
 * remain.
 */
export interface NamedResource {
  id: string;
  name: string;
  deleted: boolean;
}

export function namesOf(
  db: TeamDb,
  table: typeof connections | typeof destinations,
  id?: string,
): Promise<NamedResource[]> {
  const deleted = sql<boolean>`${table.deletedAt} is not null`;
  return db
    .select({ id: table.id, name: table.name, deleted }, table, id === undefined ? undefined : eq(table.id, id))
    .orderBy(deleted, table.name);
}

const noInput = z.strictObject({});

export const getNames = service({
  role: "viewer",
  input: noInput,
  run: async ({ db }) => ({
    connections: await namesOf(db, connections),
    destinations: await namesOf(db, destinations),
  }),
});

/** Returns the first event types in alphabetical order, as suggestions for a filter. */
export const getEventTypes = service({
  role: "viewer",
  input: noInput,
  run: ({ db }) => eventTypes(db.unscoped, db.teamId, MAX_TYPES),
});
