import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import type { TeamContext } from "../context";
import { idInput } from "../input";
import { service } from "../service";
import { readTeamHealth } from "./problems";
import { readTraffic } from "./traffic";
import { CONNECTION_HEALTHS, DESTINATION_HEALTHS, problemView, trafficView, type Range } from "./view";

/** The roll-ups of a connection or a destination are hourly, so there is no range of one hour. */
export const SUBJECT_RANGES = ["24h", "7d", "30d"] as const;
export type SubjectRange = (typeof SUBJECT_RANGES)[number];

const input = z.strictObject({
  id: idInput,
  range: z.enum(SUBJECT_RANGES, `must be one of ${SUBJECT_RANGES.join(", ")}`).default("24h"),
});

const subjectView = trafficView.extend({ problems: z.array(problemView).describe("The most urgent first.") });
export const connectionOverviewView = subjectView.extend({ health: z.enum(CONNECTION_HEALTHS) });
export const destinationOverviewView = subjectView.extend({ health: z.enum(DESTINATION_HEALTHS) });

async function readSubject(context: TeamContext, id: string, range: Range) {
  const [current, traffic] = await Promise.all([
    readTeamHealth(context, { connections: [id], destinations: [id] }),
    readTraffic(context.db, id, range, context.hub.clock()),
  ]);
  const problems = current.problems.filter(({ subjectId }) => subjectId === id);
  return { connection: current.connections[0], destination: current.destinations[0], view: { ...traffic, problems } };
}

export const getConnectionOverview = service({
  role: "viewer",
  input,
  async run(context, { id, range }) {
    const { connection, view } = await readSubject(context, id, range);
    if (!connection) throw notFound("connection");
    return { ...view, health: connection.health };
  },
});

export const getDestinationOverview = service({
  role: "viewer",
  input,
  async run(context, { id, range }) {
    const { destination, view } = await readSubject(context, id, range);
    if (!destination) throw notFound("destination");
    return { ...view, health: destination.health };
  },
});
