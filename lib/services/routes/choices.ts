import { isNull } from "drizzle-orm";
import { z } from "zod";
import { connections, destinations, routes } from "@/lib/db/schema";
import { findProvider, providerInfo, type ProviderInfo } from "@/lib/providers";
import { service } from "../service";

export type ProviderChoice = Pick<
  ProviderInfo,
  "id" | "name" | "eventTypes" | "hasSynchronousHooks" | "reportsShipments"
>;

/** Everything that a member can choose from in the route editor. */
export interface RouteChoices {
  connections: { id: string; name: string; provider: string }[];
  destinations: { id: string; name: string; type: string }[];
  /** The pairs that have a route, and so cannot get another. */
  routed: { connectionId: string; destinationId: string }[];
  /** The providers that the connections use. */
  providers: ProviderChoice[];
}

function providerChoice(provider: string): ProviderChoice {
  const { id, name, eventTypes, hasSynchronousHooks, reportsShipments } = providerInfo(provider);
  return { id, name, eventTypes, hasSynchronousHooks, reportsShipments };
}

export const getRouteChoices = service({
  role: "viewer",
  input: z.strictObject({}),
  async run({ db }): Promise<RouteChoices> {
    const source = { id: connections.id, name: connections.name, provider: connections.provider };
    const target = { id: destinations.id, name: destinations.name, type: destinations.type };
    const pair = { connectionId: routes.connectionId, destinationId: routes.destinationId };
    const [sources, targets, routed] = await Promise.all([
      db.select(source, connections, isNull(connections.deletedAt)).orderBy(connections.name),
      db.select(target, destinations, isNull(destinations.deletedAt)).orderBy(destinations.name),
      db.select(pair, routes, isNull(routes.deletedAt)),
    ]);
    const providers = [...new Set(sources.map(({ provider }) => provider))].filter(findProvider).map(providerChoice);
    return { connections: sources, destinations: targets, routed, providers };
  },
});
