import { and, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import type { Executor } from "@/lib/db/client";
import { members, teams } from "@/lib/db/schema";
import { ALERT_RULES } from "@/lib/domain/alerts";
import type { Role } from "@/lib/domain/enums";
import { service } from "../service";
import { teamRow } from "./row";
import { percentFull, readStorage, type StorageView } from "./storage";

export type StorageState = "fine" | "low" | "full";

function storageState(usage: StorageView): StorageState {
  if (usage.refusing) return "full";
  return percentFull(usage) >= ALERT_RULES.storageStartsPercent ? "low" : "fine";
}

export const getTeam = service({
  role: "viewer",
  input: z.strictObject({}),
  async run(context) {
    const { id, name, retentionDays } = await teamRow(context.db);
    const usage = await readStorage(context);
    return { id, name, retentionDays, ...usage, storage: storageState(usage) };
  },
});

export interface Membership {
  id: string;
  name: string;
  role: Role;
}

/** Returns a user's teams, in the order in which the user joined them. */
export function teamsOf(db: Executor, userId: string): Promise<Membership[]> {
  return db
    .select({ id: teams.id, name: teams.name, role: members.role })
    .from(members)
    .innerJoin(teams, eq(teams.id, members.teamId))
    .where(and(eq(members.userId, userId), isNull(teams.deletedAt)))
    .orderBy(members.createdAt, teams.id);
}
