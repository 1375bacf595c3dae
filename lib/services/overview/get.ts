import { isNotNull } from "drizzle-orm";
import { z } from "zod";
import { destinations as destinationsTable } from "@/lib/db/schema";
import { service } from "../service";
import { readBacklog, readQueues } from "./backlog";
import { readTeamHealth } from "./problems";
import { NO_COUNTS, readLastDay, readTraffic } from "./traffic";
import { RANGES, type OverviewView } from "./view";

const MAX_PROBLEMS = 20;
const PAGE_SIZE = 10;

const PAGE = "must be a whole number from 1 to 100000";
const pageInput = (list: string) =>
  z
    .int(PAGE)
    .min(1, PAGE)
    .max(100_000, PAGE)
    .default(1)
    .describe(`The page of ${list} to return. A page has ${PAGE_SIZE}.`);

function slice<Row>(rows: Row[], page: number) {
  const data = rows.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
  return { data, total: rows.length, page, pages: Math.ceil(rows.length / PAGE_SIZE) };
}

const idsOf = (rows: { id: string }[]) => rows.map(({ id }) => id);

export const getOverview = service({
  role: "viewer",
  input: z.strictObject({
    range: z.enum(RANGES, `must be one of ${RANGES.join(", ")}`).default("24h"),
    connectionsPage: pageInput("connections"),
    destinationsPage: pageInput("destinations"),
  }),
  async run(context, { range, connectionsPage, destinationsPage }): Promise<OverviewView> {
    const { db, hub } = context;
    const now = hub.clock();
    const [current, traffic] = await Promise.all([readTeamHealth(context), readTraffic(db, range, now)]);
    const connections = slice(current.connections, connectionsPage);
    const destinations = slice(current.destinations, destinationsPage);
    const [lastDay, queues, backlog, deliveredTo] = await Promise.all([
      readLastDay(db, idsOf([...connections.data, ...destinations.data]), now),
      readQueues(db, idsOf(destinations.data)),
      readBacklog(db, idsOf(current.destinations)),
      db.find(destinationsTable, isNotNull(destinationsTable.lastSuccessAt)),
    ]);
    const subject = ({ id, name }: { id: string; name: string }) => ({
      id,
      name,
      lastDay: lastDay.get(id) ?? NO_COUNTS,
    });
    return {
      range,
      ...traffic,
      backlog,
      storage: current.storage,
      attention: { data: current.problems.slice(0, MAX_PROBLEMS), total: current.problems.length },
      connections: {
        ...connections,
        data: connections.data.map((row) => {
          const { provider, health, lastEventAt } = row;
          return { ...subject(row), provider, health, lastEventAt };
        }),
      },
      destinations: {
        ...destinations,
        data: destinations.data.map((row, index) => {
          const { status, health, lastSuccessAt } = row;
          return { ...subject(row), status, health, lastSuccessAt, ...queues[index]! };
        }),
      },
      setup: {
        connection: connections.total > 0,
        secret: current.connections.some(({ ready }) => ready),
        destination: destinations.total > 0,
        route: current.connections.some(({ routed }) => routed),
        event: current.connections.some(({ lastEventAt }) => lastEventAt !== null),
        delivery: deliveredTo !== undefined,
      },
    };
  },
});
