import { eq } from "drizzle-orm";
import { z } from "zod";
import { AppError, invalid } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import { destinations, replays } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { countReplay } from "@/lib/delivery/replay";
import type { EventFilter } from "@/lib/domain/enums";
import { audit } from "../audit/record";
import { findConnection } from "../connections/read";
import { findDestination } from "../destinations/read";
import { filterInput, filterToAudit, refuseBackwardRange } from "../events/filter";
import { idInput } from "../input";
import { service } from "../service";
import type { StartedReplay } from "./view";

const input = z.strictObject({
  ...filterInput,
  destinationId: idInput.describe("The destination to send the events to."),
  sourceDestinationId: idInput.optional().describe("Only events that have a delivery to this destination."),
  status: filterInput.status.describe(
    "Only events whose delivery is in this status: to `sourceDestinationId`, or else to `destinationId`.",
  ),
  onlyFailed: z.boolean().optional().describe('The same as `status: "failed"`.'),
  dryRun: z.boolean().optional().describe("Counts the events, and stores and sends nothing."),
});

function filterOf(given: Omit<z.output<typeof input>, "dryRun">, now: Date): EventFilter {
  const { destinationId, sourceDestinationId, onlyFailed, ...filter } = given;
  refuseBackwardRange(filter);
  if (onlyFailed && (filter.status ?? "failed") !== "failed") {
    throw invalid("onlyFailed", `onlyFailed cannot be combined with the status ${filter.status}.`);
  }
  const status = onlyFailed ? "failed" : filter.status;
  const source = sourceDestinationId ?? (status && destinationId);
  return {
    ...filter,
    ...(status && { status }),
    ...(source && { destinationId: source }),
    // The range always ends by now. Otherwise a replay of a busy connection would never finish.
    to: filter.to && Date.parse(filter.to) < now.getTime() ? filter.to : now.toISOString(),
  };
}

async function refuseUnknownSources(db: TeamDb, { connectionId, sourceDestinationId }: z.output<typeof input>) {
  if (connectionId) await findConnection(db, connectionId);
  // The source destination may be deleted: its undelivered events are often exactly what has to be sent elsewhere.
  if (sourceDestinationId && !(await db.find(destinations, eq(destinations.id, sourceDestinationId)))) {
    throw new AppError("not_found", "No such destination.", "sourceDestinationId");
  }
}

export const createReplay = service({
  role: "member",
  input,
  async run({ db, hub, actor, teamId }, { dryRun, ...given }): Promise<StartedReplay> {
    const { destinationId } = given;
    const createdAt = hub.clock();
    const filter = filterOf(given, createdAt);
    await findDestination(db, destinationId);
    await refuseUnknownSources(db, given);
    const total = await countReplay(db.unscoped, teamId, filter);
    const replay = { destinationId, filter, total, createdAt, sent: 0, waiting: 0, skipped: 0, finishedAt: null };
    if (dryRun) return { ...replay, id: null, status: null };

    const id = newId("rpl", createdAt);
    await db.transaction(async (tx) => {
      await tx.insert(replays, { id, destinationId, filter, total, createdAt });
      await audit(tx, actor, "replay.started", id, { destinationId, total, filter: filterToAudit(filter) });
    });
    hub.engine.replay(id);
    return { ...replay, id, status: "running" };
  },
});
