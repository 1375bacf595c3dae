import { send } from "./client";
import type { TestHub } from "./hub";

/** A new team with a `github` connection that is routed to a new destination of any type. */
export async function routedTo(t: TestHub, fields: object, route: object = {}) {
  const team = await t.team();
  const connection = await team.connection();
  const destination = await team.post("/destinations", { name: "Under test", ...fields });
  await team.post("/routes", { connectionId: connection.id, destinationId: destination.id, ...route });
  const path = `/destinations/${destination.id}`;
  /** Sends an event, and returns its id. */
  const emit = async (body?: Parameters<typeof send>[1], options?: Parameters<typeof send>[2]): Promise<string> =>
    (await send(connection, body, options)).json.id;
  return { team, connection, destination, path, emit, ping: () => team.post(`${path}/ping`) };
}
