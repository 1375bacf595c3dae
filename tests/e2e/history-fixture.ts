import { apiClient } from "../support/client";
import { historyBuilder } from "../support/history";
import { test as base } from "./fixtures";

export * from "./fixtures";

/** Adds the fixture `history`, which creates connections, destinations and events in `team`. */
export const test = base.extend<{ history: ReturnType<typeof historyBuilder> }>({
  history: ({ team, baseURL }, provide) => provide(historyBuilder(apiClient(baseURL, team.apiKey))),
});
