import { newToken } from "@/lib/crypto/tokens";
import { providerName } from "@/lib/providers";
import { createConnection } from "@/lib/services/connections/create";
import { teamContext, type Hub } from "@/lib/services/context";
import { createDestination } from "@/lib/services/destinations/create";
import { createRoutes } from "@/lib/services/routes/create";
import { OPERATOR } from "@/lib/services/accounts/user";
import { createTeamWithOwner } from "@/lib/services/teams/operator";
import { PROVIDER_IDS, WAREHOUSE_TRANSFORM, type ProviderId, type Shop } from "./shop";
import { vendorAt } from "./vendor";

export const OWNER = "demo@example.com";

export interface SampleTeam {
  apiKey: string;
  shop: Shop;
}

/**
 * Creates a shop with two carriers, a storefront and a payment provider, routed to three destinations at `destinationUrl`.
 */
export async function createSampleTeam(hub: Hub, destinationUrl: string): Promise<SampleTeam> {
  const { teamId, apiKey } = await createTeamWithOwner(hub, { name: "Demo shop", email: OWNER });
  const context = teamContext(hub, teamId, "owner", OPERATOR);
  const vendors = {} as Shop["vendors"];
  const ids = {} as Record<ProviderId, string>;
  for (const provider of PROVIDER_IDS) {
    const secret = `whsec_${newToken()}`;
    const { id, url } = await createConnection(context, { name: providerName(provider), provider, secret });
    ids[provider] = id;
    vendors[provider] = vendorAt(provider, `http://127.0.0.1:${hub.settings.PORT}${new URL(url).pathname}`, secret);
  }

  const destination = async (name: string, path: string, retrySchedule: number[]) =>
    (await createDestination(context, { name, url: destinationUrl + path, retrySchedule })).id;
  const warehouse = await destination("Warehouse", "/warehouse", [5, 60, 300]);
  await createRoutes(context, { connectionIds: [ids.easypost, ids["4nortes"]], destinationId: warehouse });
  await createRoutes(context, {
    connectionIds: [ids.shopify],
    destinationId: warehouse,
    transform: WAREHOUSE_TRANSFORM,
  });
  await createRoutes(context, {
    connectionIds: [ids.easypost, ids["4nortes"]],
    destinationId: await destination("Customer notices", "/notices", [5, 60]),
    format: "unified",
    filter: [{ path: "$shipment.status", op: "in", value: ["out_for_delivery", "delivered", "exception"] }],
  });
  // Its retries last longer than its outage, so that nothing is left to fix there.
  await createRoutes(context, {
    connectionIds: [ids.stripe],
    destinationId: await destination("Accounting", "/accounting", [60, 600, 3600, 10_800]),
  });
  return { apiKey, shop: { vendors, nextOrder: 1 } };
}
