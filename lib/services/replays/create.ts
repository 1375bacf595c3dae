import { eq } from "drizzle-orm";
import { z } from "zod";
import { SECOND } from "@/lib/base/clock";
import { AppError, invalid } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import { destinations, replays } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { countReplay } from "@/lib/delivery/replay-events";
import type { EventFilter } from "@/lib/domain/enums";
import { audit } from "../audit/record";
import { withConnectionNames } from "../connections/counts";
import { findConnection } from "../connections/read";
import { findDestination } from "../destinations/read";
import { filterInput, filterToAudit, refuseBackwardRange } from "../events/filter";
import { idInput } from "../input";
import { service } from "../service";
import type { StartedReplay } from "./view";

/** How long the events are counted for. A replay that is started counts the rest while it runs. */
const COUNT_WITHIN_MS = { start: SECOND / 2, dryRun: 10 * SECOND };

const input = z.strictObject({
  ...filterInput,
  destinationId: idInput.describe("The destination to send the events to."),
  sourceDestinationId: idInput.optional().describe("Only events that have a delivery to this destination."),
  status: filterInput.status.describe(
    "Only events whose delivery is in this status: to `sourceDestinationId`, or else to `destinationId`.",
  ),
  onlyFailed: z.boolean().optional().describe('The same as `status: "failed"`.'),
  onlyRouted: z
    .boolean()
    .optional()
    .describe("Only events that a route to this destination takes, by its event types and filter as they are now."),
  onlyMissed: z.boolean().optional().describe("Only events that have no succeeded delivery to this destination."),
  dryRun: z.boolean().optional().describe("Counts the events, and stores and sends nothing."),
});

function filterOf(given: Omit<z.output<typeof input>, "dryRun" | "onlyRouted" | "onlyMissed">, now: Date): EventFilter {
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
  async run(
    { db, hub, actor, teamId },
    { dryRun, onlyRouted = false, onlyMissed = false, ...given },
  ): Promise<StartedReplay> {
    const { destinationId } = given;
    const createdAt = hub.clock();
    const filter = filterOf(given, createdAt);
    await findDestination(db, destinationId);
    await refuseUnknownSources(db, given);
    const scope = { destinationId, filter, onlyRouted, onlyMissed };
    const withinMs = dryRun ? COUNT_WITHIN_MS.dryRun : COUNT_WITHIN_MS.start;
    const { total, byConnection, cursor } = await countReplay(db.unscoped, { ...scope, teamId }, withinMs);
    const replay = {
      ...{ ...scope, total, createdAt, sent: 0, waiting: 0, skipped: 0, finishedAt: null },
      moreToCount: cursor !== null,
      byConnection: await withConnectionNames(db, byConnection),
    };
    if (dryRun) return { ...replay, id: null, status: null };

    const id = newId("rpl", createdAt);
    await db.transaction(async (tx) => {
      await tx.insert(replays, { ...scope, id, total, countCursor: cursor, createdAt });
      await audit(tx, actor, "replay.started", id, { ...scope, total, filter: filterToAudit(filter) });
    });
    hub.engine.replay(id);
    return { ...replay, id, status: "running" };
  },
});
