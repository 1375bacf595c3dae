import { and, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import type { Executor } from "@/lib/db/client";
import { members, teams } from "@/lib/db/schema";
import { ALERT_RULES } from "@/lib/domain/alerts";
import type { Role } from "@/lib/domain/enums";
import { storageFields } from "@/lib/events/quota";
import { service } from "../service";
import { teamRow } from "./row";

export type StorageState = "fine" | "low" | "full";

function storageState(storedBytes: number, quotaBytes: number): StorageState {
  if (storedBytes >= quotaBytes) return "full";
  return storedBytes * 100 >= quotaBytes * ALERT_RULES.storageStartsPercent ? "low" : "fine";
}

export const getTeam = service({
  role: "viewer",
  input: z.strictObject({}),
  async run({ db, hub }) {
    const team = await teamRow(db);
    const { id, name, retentionDays } = team;
    const [usage] = await db.unscoped.select(storageFields(hub.settings)).from(teams).where(eq(teams.id, id));
    const { storedBytes, quotaBytes } = usage!;
    return { id, name, retentionDays, storedBytes, quotaBytes, storage: storageState(storedBytes, quotaBytes) };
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
