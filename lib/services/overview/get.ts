import { and, isNotNull, ne } from "drizzle-orm";
import { z } from "zod";
import { destinations as destinationsTable } from "@/lib/db/schema";
import { service } from "../service";
import { readBacklog, readQueues } from "./backlog";
import { idsOf, pageNumberInput, slice } from "./numbered-pages";
import { readTeamHealth } from "./problems";
import { readLastDay, readTraffic } from "./traffic";
import { RANGES, type OverviewView, type Problem } from "./view";

const MAX_PROBLEMS = 20;
const PAGE_SIZE = 10;

/** Picks the problems to list, in their order. The kinds take turns, so that many of one kind cannot hide another. */
function pickProblems(problems: Problem[]): Problem[] {
  const seen = new Map<string, number>();
  const ranked = problems.map((problem) => {
    const turn = seen.get(problem.kind) ?? 0;
    seen.set(problem.kind, turn + 1);
    return { problem, turn };
  });
  ranked.sort((a, b) => Number(a.problem.acknowledged) - Number(b.problem.acknowledged) || a.turn - b.turn);
  const picked = new Set(ranked.slice(0, MAX_PROBLEMS).map(({ problem }) => problem));
  return problems.filter((problem) => picked.has(problem));
}

export const getOverview = service({
  role: "viewer",
  input: z.strictObject({
    range: z.enum(RANGES, `must be one of ${RANGES.join(", ")}`).default("24h"),
    connectionsPage: pageNumberInput("connections", PAGE_SIZE),
    destinationsPage: pageNumberInput("destinations", PAGE_SIZE),
  }),
  async run(context, { range, connectionsPage, destinationsPage }): Promise<OverviewView> {
    const { db, hub } = context;
    const now = hub.clock();
    const [current, traffic] = await Promise.all([readTeamHealth(context), readTraffic(db, db.teamId, range, now)]);
    const connections = slice(current.connections, connectionsPage, PAGE_SIZE);
    const destinations = slice(current.destinations, destinationsPage, PAGE_SIZE);
    const [lastDay, queues, backlog, deliveredTo] = await Promise.all([
      readLastDay(db, idsOf([...connections.data, ...destinations.data]), now),
      readQueues(db, idsOf(destinations.data)),
      readBacklog(db, idsOf(current.destinations)),
      db.find(destinationsTable, and(isNotNull(destinationsTable.lastSuccessAt), ne(destinationsTable.type, "inbox"))),
    ]);
    const subject = ({ id, name }: { id: string; name: string }) => ({ id, name, lastDay: lastDay(id) });
    return {
      ...traffic,
      backlog,
      storage: current.storage,
      attention: { data: pickProblems(current.problems), total: current.problems.length },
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
        destination: current.destinations.some(({ type }) => type !== "inbox"),
        route: current.connections.some(({ routed }) => routed),
        event: current.connections.some(({ lastEventAt }) => lastEventAt !== null),
        delivery: deliveredTo !== undefined,
      },
    };
  },
});
