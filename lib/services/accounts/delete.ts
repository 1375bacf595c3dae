import { eq, ne } from "drizzle-orm";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { members, users } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import type { Hub } from "../context";
import { parseInput } from "../input";
import { dropMember, lockMembers } from "../members/membership";
import { closeTeam } from "../teams/delete";
import { teamsOf } from "../teams/of-user";
import { confirmPassword } from "./confirm-password";
import { emailInput, passwordInput } from "./input";
import { actorOf, type User } from "./user";

export const deleteAccountInput = z.strictObject({ email: emailInput, password: passwordInput.optional() });

/** Deletes the teams that have no other member, and leaves the rest. A team that would be left without an owner stops it all. */
export async function deleteAccount(hub: Hub, user: User, given: unknown): Promise<void> {
  const { email, password } = parseInput(deleteAccountInput, given);
  if (email !== user.email) throw invalid("email", "This is not your account's address.");
  await confirmPassword(hub, user, "password", password);
  const left = await hub.db.transaction(async (tx) => {
    // Holding the user's row keeps them from gaining a team meanwhile.
    await tx.select({ id: users.id }).from(users).where(eq(users.id, user.id)).for("update");
    const teamIds = (await teamsOf(tx, user.id)).map(({ id }) => id).sort();
    for (const teamId of teamIds) {
      const team = new TeamDb(tx, teamId);
      await lockMembers(team);
      if (await team.find(members, ne(members.userId, user.id))) await dropMember(team, actorOf(user), user.id);
      else await closeTeam(team, actorOf(user), hub.clock());
    }
    await tx.delete(users).where(eq(users.id, user.id));
    return teamIds;
  });
  for (const teamId of left) hub.ingest.connections.invalidate(teamId);
}
