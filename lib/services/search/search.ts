import { and, eq, isNull, or, sql } from "drizzle-orm";
import { z } from "zod";
import { connections, destinations, rejections, shipments } from "@/lib/db/schema";
import { providerName } from "@/lib/providers";
import type { TeamContext } from "../context";
import { kindOf } from "../destinations/kinds";
import { searchInput } from "../events/filter";
import { integerBetween } from "../input";
import { notHeld } from "../rejections/select";
import { service } from "../service";
import { listShipments } from "../shipments/list";
import { withTimelines } from "../shipments/timelines";
import { findDuplicates, findEvents, findUnverified, type Query } from "./requests";
import { searchView, type SearchResults } from "./view";

export const MAX_RESULTS = 25;

/** Shipments take no longer search text, and none of their references is this long. */
const MAX_SHIPMENT_SEARCH = 500;

/** Matches what has this id, or every word of the text somewhere in its name. */
function isNamed(table: typeof connections | typeof destinations, search: string) {
  const words = search.trim().split(/\s+/);
  const hasEveryWord = and(...words.map((word) => sql`strpos(lower(${table.name}), lower(${word})) > 0`));
  return and(isNull(table.deletedAt), or(eq(table.id, search.trim()), hasEveryWord));
}

async function findShipments(context: TeamContext, query: Query) {
  const id = query.search.trim();
  const byId = id.startsWith("shp_") ? await context.db.find(shipments, eq(shipments.id, id)) : undefined;
  if (query.search.length > MAX_SHIPMENT_SEARCH) return [];
  if (!byId) return (await listShipments(context, query)).data;
  return withTimelines(context, [byId]);
}

/** Searches all that a team has for one text, and returns the first few matches of each kind. */
export const searchTeam = service({
  role: "viewer",
  input: z.strictObject({
    search: searchInput
      .unwrap()
      .describe("An order or tracking number or any other text of a payload, a part of a name, or an id."),
    limit: integerBetween(1, MAX_RESULTS).default(5).describe("The most matches of each kind."),
  }),
  async run(context, { search, limit }): Promise<SearchResults> {
    const { db } = context;
    // The extra row only shows that there are more. The queries run one by one, so that they take one connection.
    const query = { search, limit: limit + 1 };
    const group = <Item>(rows: Item[]) => ({ data: rows.slice(0, limit), more: rows.length > limit });

    const duplicates = group(await findDuplicates(db, query));
    const events = group(await findEvents(context, query));
    // The search for events also finds one by its duplicates. Here the duplicate is listed, and leads to that event.
    events.data = events.data.filter(
      ({ id, match }) => match || !duplicates.data.some(({ eventId }) => eventId === id),
    );
    const namedConnections = await db
      .select(
        { id: connections.id, name: connections.name, provider: connections.provider },
        connections,
        isNamed(connections, search),
      )
      .orderBy(connections.name)
      .limit(query.limit);
    const namedDestinations = await db
      .select(
        { id: destinations.id, name: destinations.name, type: destinations.type },
        destinations,
        isNamed(destinations, search),
      )
      .orderBy(destinations.name)
      .limit(query.limit);
    return searchView.parse({
      events,
      duplicates,
      rejections: group(await findUnverified(db, notHeld, query)),
      held: group(await findUnverified(db, eq(rejections.state, "held"), query)),
      shipments: group(await findShipments(context, query)),
      connections: group(namedConnections.map((row) => ({ ...row, providerName: providerName(row.provider) }))),
      destinations: group(namedDestinations.map((row) => ({ ...row, typeName: kindOf(row.type).name }))),
    });
  },
});
