import { eq } from "drizzle-orm";
import type { JsonObject } from "@/lib/base/json";
import type { Executor } from "@/lib/db/client";
import { members } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { audit } from "../audit/record";
import { actorOf, type User } from "./user";

export async function teamDbsOf(tx: Executor, userId: string): Promise<TeamDb[]> {
  const rows = await tx.select({ teamId: members.teamId }).from(members).where(eq(members.userId, userId));
  return rows.map(({ teamId }) => new TeamDb(tx, teamId));
}

/** Records a change to an account in the audit log of each of its teams, since it changes who can reach them. */
export async function auditAccount(
  tx: Executor,
  user: User,
  action: string,
  detail: JsonObject = {},
  actor = actorOf(user),
): Promise<void> {
  for (const team of await teamDbsOf(tx, user.id)) {
    await audit(team, actor, `account.${action}`, user.id, { email: user.email, ...detail });
  }
}
