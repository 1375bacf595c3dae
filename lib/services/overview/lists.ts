import { z } from "zod";
import { providerName } from "@/lib/providers";
import { kindOf } from "../destinations/kinds";
import { maskTarget } from "../masked-urls";
import { service } from "../service";
import { readStorage } from "../teams/storage";
import { readQueues } from "./backlog";
import { readConnections, readDestinations } from "./health";
import { compareNames, hasWords, idsOf, nameSearchInput, pageNumberInput, slice } from "./numbered-pages";
import { readLastDay } from "./traffic";
import { CONNECTION_HEALTHS, connectionHealth, DESTINATION_HEALTHS, destinationHealth, numberedPage } from "./view";

const PAGE_SIZE = 50;

export const SORTS = ["health", "name", "traffic", "failures", "latest"] as const;
export type Sort = (typeof SORTS)[number];

const listInput = <const Healths extends readonly [string, ...string[]]>(list: string, healths: Healths) =>
  z.strictObject({
    search: nameSearchInput.describe("An id, or words to find in the name and in the provider, type or target."),
    health: z.enum(healths, `must be one of ${healths.join(", ")}`).optional(),
    sort: z
      .enum(SORTS, `must be one of ${SORTS.join(", ")}`)
      .default("health")
      .describe(
        "The worst health, the name, the most traffic or failures in the last day, or the latest traffic first.",
      ),
    page: pageNumberInput(list, PAGE_SIZE),
  });

const byHealth = z
  .array(z.object({ health: z.string(), count: z.int() }))
  .describe("How many have each health, worst first, among those that `search` finds.");

export const connectionListView = numberedPage(
  connectionHealth.extend({ providerName: z.string(), unsigned: z.boolean(), holding: z.boolean() }),
).extend({ byHealth });
export const destinationListView = numberedPage(
  destinationHealth.extend({ type: z.string(), target: z.string() }),
).extend({ byHealth });

export type ConnectionList = z.output<typeof connectionListView>;
export type DestinationList = z.output<typeof destinationListView>;

type Measures = Record<Exclude<Sort, "health" | "name">, number>;

/** Filters, sorts and cuts rows that are ordered by health. Rows that tie keep that order. */
function arrange<Row extends { name: string; health: string }>(
  rows: Row[],
  { health, sort, page }: { health?: string; sort: Sort; page: number },
  measure: (row: Row) => Measures,
) {
  const counts = new Map<string, number>();
  for (const row of rows) counts.set(row.health, (counts.get(row.health) ?? 0) + 1);
  const wanted = rows.filter((row) => health === undefined || row.health === health);
  if (sort === "name") wanted.sort((a, b) => compareNames(a.name, b.name));
  else if (sort !== "health") wanted.sort((a, b) => measure(b)[sort] - measure(a)[sort]);
  return { ...slice(wanted, page, PAGE_SIZE), byHealth: [...counts].map(([health, count]) => ({ health, count })) };
}

export const listConnectionHealth = service({
  role: "viewer",
  input: listInput("connections", CONNECTION_HEALTHS),
  async run(context, { search, ...order }): Promise<ConnectionList> {
    const { db, hub } = context;
    const all = await readConnections(db, hub.clock(), "all", (await readStorage(context)).refusing);
    const found = all
      .map(({ id, name, provider, health, lastEventAt, unsigned, holding }) => ({
        id,
        name,
        provider,
        providerName: providerName(provider),
        health,
        lastEventAt,
        unsigned,
        holding,
      }))
      .filter((row) => row.id === search || hasWords(search, row.name, row.providerName));
    const lastDayOf = await readLastDay(db, idsOf(found), hub.clock());
    const rows = found.map((row) => ({ ...row, lastDay: lastDayOf(row.id) }));
    return arrange(rows, order, ({ lastDay, lastEventAt }) => ({
      traffic: lastDay.received,
      failures: lastDay.rejected,
      latest: lastEventAt?.getTime() ?? 0,
    }));
  },
});

export const listDestinationHealth = service({
  role: "viewer",
  input: listInput("destinations", DESTINATION_HEALTHS),
  async run({ db, hub, masksUrls }, { search, ...order }): Promise<DestinationList> {
    const all = (await readDestinations(db, hub.clock(), "all")).map((row) =>
      masksUrls ? { ...row, target: maskTarget(row.target) } : row,
    );
    const found = all.filter(
      (row) => row.id === search || hasWords(search, row.name, kindOf(row.type).name, row.target),
    );
    const lastDayOf = await readLastDay(db, idsOf(found), hub.clock());
    const rows = found.map(({ id, name, type, target, status, health, lastSuccessAt }) => {
      return { id, name, type, target, status, health, lastSuccessAt, lastDay: lastDayOf(id) };
    });
    const list = arrange(rows, order, ({ lastDay, lastSuccessAt }) => ({
      traffic: lastDay.delivered,
      failures: lastDay.failedAttempts,
      latest: lastSuccessAt?.getTime() ?? 0,
    }));
    const queues = await readQueues(db, idsOf(list.data));
    return { ...list, data: list.data.map((row, index) => ({ ...row, ...queues[index]! })) };
  },
});
