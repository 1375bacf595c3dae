import { eq, getTableColumns, isNull, type SQL } from "drizzle-orm";
import { z } from "zod";
import { connections, destinations, routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { OPERATORS, type Condition } from "@/lib/rules/filter";

const comparison = z.object({ path: z.string(), op: z.enum(OPERATORS), value: z.unknown().optional() });
const orGroup = (member: z.ZodType) => z.union([comparison, z.object({ any: z.array(member) })]);
const condition = orGroup(orGroup(comparison)) as z.ZodType<Condition, Condition>;

export const routeView = z.object({
  id: z.string(),
  connectionId: z.string(),
  connectionName: z.string(),
  provider: z.string().describe("The connection's provider."),
  destinationId: z.string(),
  destinationName: z.string(),
  destinationType: z.string(),
  eventTypes: z.array(z.string()).nullable().describe("Null matches every type."),
  filter: z.array(condition).nullable(),
  format: z.enum(routes.format.enumValues),
  transform: z.string().nullable(),
  synchronous: z.boolean(),
  orderKey: z.string().nullable(),
  delaySeconds: z.int(),
  createdAt: z.date(),
});

export type RouteView = z.output<typeof routeView>;

const { teamId: _team, deletedAt: _deleted, ...routeColumns } = getTableColumns(routes);

/** Selects routes that are not deleted, with the names of their connection and destination. */
export const selectRoutes = (db: TeamDb, ...conditions: (SQL | undefined)[]) =>
  db
    .select(
      {
        ...routeColumns,
        connectionName: connections.name,
        provider: connections.provider,
        destinationName: destinations.name,
        destinationType: destinations.type,
      },
      routes,
      isNull(routes.deletedAt),
      ...conditions,
    )
    .innerJoin(connections, eq(connections.id, routes.connectionId))
    .innerJoin(destinations, eq(destinations.id, routes.destinationId));
