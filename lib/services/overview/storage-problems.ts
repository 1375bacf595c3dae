import { sql } from "drizzle-orm";
import { later, MINUTE } from "@/lib/base/clock";
import { alertPath, ALERT_RULES } from "@/lib/domain/alerts";
import { AT_THE_QUOTA, givenUp, UNDELIVERED_AT_RISK, WHY_REFUSING } from "@/lib/domain/storage";
import { hasUndelivered } from "@/lib/events/quota";
import type { TeamContext } from "../context";
import { percentFull, type StorageView } from "../teams/storage";
import type { Problem } from "./view";

type Found = Pick<Problem, "kind" | "title" | "detail"> & { action?: string };

/** Returns the most urgent thing that follows from how full the storage is, if anything does. */
async function fullnessProblem({ db, teamId }: TeamContext, storage: StorageView): Promise<Found | undefined> {
  const { whenFull, refusing, pruned } = storage;
  const action = "Change retention";
  if (refusing) return { kind: "storage_full", title: "Storage is full", detail: WHY_REFUSING[whenFull], action };
  const percent = Math.min(100, percentFull(storage));
  if (percent < ALERT_RULES.storageStartsPercent) return undefined;
  const title = `Storage is ${percent}% full`;
  const nearQuota: Found = { kind: "storage_near_quota", title, detail: AT_THE_QUOTA[whenFull], action };
  if (whenFull === "refuse") return nearQuota;
  const atRisk = await db.unscoped.execute(sql`select where ${hasUndelivered(sql`${teamId}`)}`);
  if (atRisk.length > 0) {
    return {
      kind: "undelivered_at_risk",
      title: `${title}, and undelivered events may be lost`,
      detail: UNDELIVERED_AT_RISK,
    };
  }
  // A team that prunes stays nearly full, which is no reason for a warning on every page.
  return pruned.finished > 0 ? { ...nearQuota, kind: "storage_pruning" } : nearQuota;
}

export async function storageProblems(context: TeamContext, storage: StorageView) {
  const { hub, teamId } = context;
  const { failed, waiting, lastUndeliveredAt } = storage.pruned;
  const found = [await fullnessProblem(context, storage)];
  if (lastUndeliveredAt && lastUndeliveredAt > later(hub.clock(), -ALERT_RULES.prunedQuietMinutes * MINUTE)) {
    found.push({
      kind: "undelivered_pruned",
      title: "Undelivered events were removed",
      detail: givenUp(failed, waiting),
    });
  }
  const path = alertPath({ kind: "storage_full", teamId, subjectId: teamId });
  return found.flatMap((problem) => (problem ? { action: "See storage", ...problem, path } : []));
}
