import { onTestFinished } from "vitest";
import { apiClient, send } from "./client";
import type { Responder } from "./destination";
import { startHubProcess, type HubOptions, type HubProcess } from "./process";
import { until } from "./until";

/** A hub process that is closed when the test ends. */
export async function hubForTest(options?: HubOptions) {
  const hub = await startHubProcess(options);
  onTestFinished(hub.close);
  return hub;
}

/** A new team on a hub process, with a connection routed to a destination. */
export async function pipeThrough(hub: HubProcess, respond?: Responder) {
  const team = await hub.createTeam();
  const pipe = await apiClient(hub.origin, team.apiKey).pipe({ respond });
  onTestFinished(pipe.sink.close);
  return {
    ...pipe,
    team,
    /** Sends a webhook, and returns its event's id. */
    async send() {
      const { status, json } = await send(pipe.connection);
      if (status !== 200) throw new Error(`The webhook got status ${status}.`);
      return json.id;
    },
    arrivalOf: (id: string) =>
      until(`${id} to arrive`, () => pipe.sink.calls.find(({ headers }) => headers["webhook-id"] === id), 60),
  };
}
