import { isNull, sql } from "drizzle-orm";
import { z } from "zod";
import { routes } from "@/lib/db/schema";
import { failingTransforms } from "@/lib/delivery/failing";
import { service } from "../service";
import { readStorage } from "../teams/storage";
import { readConnections, readDestinations } from "./health";
import { compareNames, hasWords, idsOf, nameSearchInput, pageNumberInput, slice } from "./numbered-pages";
import { readLastDay } from "./traffic";
import { CONNECTION_HEALTHS, counts, DESTINATION_HEALTHS, numberedPage } from "./view";

const PAGE_SIZE = 20;

const node = { id: z.string(), name: z.string(), lastDay: counts };

const pathView = z.object({
  connection: z.object({ ...node, health: z.enum(CONNECTION_HEALTHS) }).nullable(),
  route: z
    .object({
      id: z.string(),
      filtered: z.boolean().describe("True if it takes only some types, or has a filter."),
      transformed: z.boolean(),
      transformFailing: z.boolean(),
      lastDay: counts,
    })
    .nullable()
    .describe("Null for a connection or a destination that has no route. The other end is then null too."),
  destination: z.object({ ...node, health: z.enum(DESTINATION_HEALTHS) }).nullable(),
});

export const mapView = numberedPage(pathView);
export type MapPath = z.output<typeof pathView>;

/** The health states in which events are not getting through. */
const TROUBLED: unknown[] = ["refusing", "rejecting", "silent", "disabled", "suspended", "failing"];

/** How many of a path's three parts are in trouble. */
const troubleOf = ({ connection, route, destination }: MapPath): number =>
  [TROUBLED.includes(connection?.health), route?.transformFailing, TROUBLED.includes(destination?.health)].filter(
    Boolean,
  ).length;

const trafficOf = ({ connection, route }: MapPath): number =>
  route ? route.lastDay.delivered + route.lastDay.failedAttempts : (connection?.lastDay.received ?? 0);

const nameOf = ({ connection, destination }: MapPath) => `${connection?.name ?? ""} ${destination?.name ?? ""}`;

/** Lists each route with its two ends and the last day's traffic. Those in trouble come first, and then the busiest. */
export const getMap = service({
  role: "viewer",
  input: z.strictObject({
    search: nameSearchInput.describe("The id of a connection or a destination, or words to find in their names."),
    page: pageNumberInput("routes", PAGE_SIZE),
  }),
  async run(context, { search, page }) {
    const { db, hub } = context;
    const now = hub.clock();
    const routeFields = {
      id: routes.id,
      connectionId: routes.connectionId,
      destinationId: routes.destinationId,
      filtered: sql<boolean>`${routes.eventTypes} is not null or ${routes.filter} is not null`,
      transformed: sql<boolean>`${routes.transform} is not null`,
      transformFailing: sql<boolean>`routes.transform is not null
        and exists (select from ${failingTransforms(sql`routes.destination_id`, now)} and route.id = routes.id)`,
    };
    const [connectionRows, destinationRows, routeRows] = await Promise.all([
      readConnections(db, now, "all", (await readStorage(context)).refusing),
      readDestinations(db, now, "all"),
      db.select(routeFields, routes, isNull(routes.deletedAt)).orderBy(routes.id),
    ]);
    const lastDayOf = await readLastDay(db, idsOf([...connectionRows, ...destinationRows, ...routeRows]), now);
    const nodesOf = <Health>(rows: { id: string; name: string; health: Health }[]) =>
      new Map(rows.map(({ id, name, health }) => [id, { id, name, health, lastDay: lastDayOf(id) }]));
    const connections = nodesOf(connectionRows);
    const destinations = nodesOf(destinationRows);

    const paths: MapPath[] = [];
    const routed = new Set<string>();
    for (const { connectionId, destinationId, ...route } of routeRows) {
      const connection = connections.get(connectionId);
      const destination = destinations.get(destinationId);
      if (!connection || !destination) continue;
      paths.push({ connection, route: { ...route, lastDay: lastDayOf(route.id) }, destination });
      routed.add(connectionId).add(destinationId);
    }
    for (const connection of connections.values()) {
      if (!routed.has(connection.id)) paths.push({ connection, route: null, destination: null });
    }
    for (const destination of destinations.values()) {
      if (!routed.has(destination.id)) paths.push({ connection: null, route: null, destination });
    }
    const hasId = ({ connection, destination }: MapPath) => connection?.id === search || destination?.id === search;
    const found = paths
      .filter((path) => hasWords(search, nameOf(path)) || hasId(path))
      .sort((a, b) => troubleOf(b) - troubleOf(a) || trafficOf(b) - trafficOf(a) || compareNames(nameOf(a), nameOf(b)));
    return slice(found, page, PAGE_SIZE);
  },
});
