import { eq, ne } from "drizzle-orm";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { members, users } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import type { Hub } from "../context";
import { parseInput } from "../input";
import { dropMember, lockMembers } from "../members/membership";
import { closeTeam } from "../teams/delete";
import { teamsOf } from "../teams/read";
import { confirmPassword } from "./change-password";
import { emailInput, passwordInput } from "./input";
import { actorOf, type User } from "./user";

export const deleteAccountInput = z.strictObject({ email: emailInput, password: passwordInput.optional() });

/**
 * Deletes the account and the teams in which it is the only member, and removes it from its other teams. If that would
 * leave a team without an owner, it throws and changes nothing.
 */
export async function deleteAccount(hub: Hub, user: User, given: unknown): Promise<void> {
  const { email, password } = parseInput(deleteAccountInput, given);
  if (email !== user.email) throw invalid("email", "This is not your account's address.");
  await confirmPassword(hub, user, "password", password);
  const formerTeamIds = await hub.db.transaction(async (tx) => {
    // Lock the user's row, so that they cannot join or create a team in the meantime.
    await tx.select({ id: users.id }).from(users).where(eq(users.id, user.id)).for("update");
    const teamIds = (await teamsOf(tx, user.id)).map(({ id }) => id).sort();
    for (const teamId of teamIds) {
      const team = new TeamDb(tx, teamId);
      await lockMembers(team);
      if (await team.find(members, ne(members.userId, user.id)))
        await dropMember(team, actorOf(user), user.id, "account_deleted");
      else await closeTeam(team, actorOf(user), hub.clock());
    }
    await tx.delete(users).where(eq(users.id, user.id));
    return teamIds;
  });
  for (const teamId of formerTeamIds) hub.ingest.connections.invalidate(teamId);
}
