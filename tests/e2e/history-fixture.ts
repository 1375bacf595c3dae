import { apiClient } from "../support/client";
import { historyBuilder } from "../support/history";
import { test as base } from "./fixtures";

export * from "./fixtures";

/** Adds `history`, which gives `team` a history. */
export const test = base.extend<{ history: ReturnType<typeof historyBuilder> }>({
  history: ({ team, baseURL }, provide) => provide(historyBuilder(apiClient(baseURL, team.apiKey))),
});
