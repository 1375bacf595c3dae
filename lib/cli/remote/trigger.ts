import type { Command } from "commander";
import { AppError } from "@/lib/base/errors";
import type { ProviderInfo } from "@/lib/providers";
import type { EventDetail } from "@/lib/services/events/view";
import type { Page } from "@/lib/services/paging";
import type { RouteView } from "@/lib/services/routes/view";
import { note, show } from "../output";
import { connect, type Client } from "./client";
import { findConnection, listAll, pick, type Named } from "./lookup";
import { defaultListenerName } from "./options";

async function typesOf(client: Client, providerId: string): Promise<ProviderInfo["eventTypes"]> {
  const { data } = await client.get<Page<ProviderInfo>>("/providers");
  const provider = data.find(({ id }) => id === providerId);
  if (!provider) throw new AppError("not_found", "The hub no longer knows this connection's provider.");
  return provider.eventTypes;
}

/**
 * Returns the named destinations, or by default only the user's own listener, so that a test event cannot reach a real
 * destination by accident.
 */
async function destinationsOf(client: Client, connectionId: string, names: string[] | undefined): Promise<Named[]> {
  const routes = await listAll<RouteView>(client, "/routes", { connectionId });
  const destinationOfRoute = (route: RouteView) => ({ id: route.destinationId, name: route.destinationName });
  if (!names)
    return routes
      .filter((each) => each.destinationType === "listener" && each.destinationName === defaultListenerName())
      .map(destinationOfRoute);
  const all = await listAll<Named>(client, "/destinations");
  // A person's listeners on different connections share a name, so prefer the destinations routed from this connection.
  const routed = routes.map(destinationOfRoute);
  return names.map((given) => pick(routed.some(({ name }) => name === given) ? routed : all, "destination", given));
}

export async function trigger(command: Command, given: string, type: string | undefined): Promise<void> {
  const { to, list } = command.opts<{ to?: string[]; list?: true }>();
  const client = connect(command);
  const connection = await findConnection(client, given);
  if (list) {
    const types = await typesOf(client, connection.provider);
    const width = Math.max(...types.map((each) => each.type.length));
    for (const each of types) show(command, each, `${each.type.padEnd(width)}  ${each.description}`);
    return;
  }

  const destinations = await destinationsOf(client, connection.id, to);
  const destinationIds = destinations.map(({ id }) => id);
  const event = await client.post<EventDetail>(`/connections/${connection.id}/test`, { type, destinationIds });
  const nameOf = ({ destinationId }: { destinationId: string }) =>
    destinations.find(({ id }) => id === destinationId)?.name;
  const outcome = event.deliveries.length > 0 ? `on its way to ${event.deliveries.map(nameOf).join(", ")}` : "stored";
  show(command, event, `${event.id}  ${event.type}  ${outcome}`);
  for (const skipped of event.skippedRoutes) note(command, `Not sent to ${nameOf(skipped)}: ${skipped.reason}`);
  if (destinations.length === 0)
    note(command, "The event was not sent anywhere. Run `hookyard listen` first, or name a destination with --to.");
}
