import { eq } from "drizzle-orm";
import { z } from "zod";
import { teams } from "@/lib/db/schema";
import { WHEN_FULL } from "@/lib/domain/storage";
import { storageFields } from "@/lib/events/quota";
import { audit } from "../audit/record";
import type { TeamContext } from "../context";
import { service } from "../service";
import { teamRow, updateTeamRow } from "./row";

const whenFullInput = z
  .enum(WHEN_FULL, `must be ${WHEN_FULL.join(" or ")}`)
  .describe(
    "`refuse` responds with 429 once the quota is reached. `prune` removes the oldest events instead: first those that were delivered or not routed, then dead letters, and then those that wait for a disabled destination. So `prune` can lose an event that was never delivered.",
  );

export const storageView = z
  .object({
    storedBytes: z.number().describe("All that the team stores."),
    rejectedBytes: z
      .number()
      .describe("The part of `storedBytes` that is rejections that got 401. They give way to events."),
    quotaBytes: z.number(),
    whenFull: whenFullInput,
    refusing: z.boolean().describe("Whether new events get 429 now."),
    pruned: z
      .object({
        finished: z.number().describe("Events that were delivered or not routed."),
        failed: z.number().describe("Events that had a dead letter."),
        waiting: z.number().describe("Events that waited for a disabled destination."),
        lastUndeliveredAt: z.date().nullable().describe("When one of the last two kinds was last removed."),
      })
      .describe("How many events have ever been removed to make room."),
  })
  .meta({ id: "Storage" });

export type StorageView = z.output<typeof storageView>;

/** How full the storage is, from 0 up. Rejections that got 401 are left out, because they give way. */
export const percentFull = ({ storedBytes, rejectedBytes, quotaBytes }: StorageView): number =>
  Math.floor(((storedBytes - rejectedBytes) * 100) / quotaBytes);

export async function readStorage({ db, hub }: TeamContext): Promise<StorageView> {
  const pruned = {
    finished: teams.prunedFinished,
    failed: teams.prunedFailed,
    waiting: teams.prunedWaiting,
    lastUndeliveredAt: teams.undeliveredPrunedAt,
  };
  const [storage] = await db.unscoped
    .select({ ...storageFields(hub.settings), whenFull: teams.whenFull, pruned })
    .from(teams)
    .where(eq(teams.id, db.teamId));
  return storage!;
}

export const getStorage = service({ role: "viewer", input: z.strictObject({}), run: readStorage });

export const updateStorage = service({
  role: "admin",
  input: z.strictObject({ whenFull: whenFullInput.optional() }),
  async run(context, { whenFull }) {
    await context.db.transaction(async (tx) => {
      if (!whenFull || (await teamRow(tx, { lock: true })).whenFull === whenFull) return;
      await updateTeamRow(tx, { whenFull, nothingToPrune: false });
      await audit(tx, context.actor, "team.updated", tx.teamId, { whenFull });
    });
    return readStorage(context);
  },
});
