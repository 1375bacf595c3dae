import { and, eq, isNull } from "drizzle-orm";
import type { Executor } from "@/lib/db/client";
import { members, teams } from "@/lib/db/schema";
import type { Role } from "@/lib/domain/enums";

export interface Membership {
  id: string;
  name: string;
  role: Role;
}

/** In the order in which they were joined. */
export function teamsOf(db: Executor, userId: string): Promise<Membership[]> {
  return db
    .select({ id: teams.id, name: teams.name, role: members.role })
    .from(members)
    .innerJoin(teams, eq(teams.id, members.teamId))
    .where(and(eq(members.userId, userId), isNull(teams.deletedAt)))
    .orderBy(members.createdAt, teams.id);
}
