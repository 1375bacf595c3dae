import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import type { Settings } from "@/lib/base/settings";
import type { Executor } from "@/lib/db/client";
import { members, teams } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { actorOf, type AccountsHub, type User } from "../accounts/user";
import { audit } from "../audit/record";
import type { Actor } from "../context";
import { nameInput, parseInput } from "../input";
import { teamsOf, type Membership } from "./read";

/** Inserts a team without members. The caller must add or invite its owner in the same transaction. */
export async function insertEmptyTeam(tx: Executor, name: string, ownerEmail: string, actor: Actor): Promise<TeamDb> {
  const team = new TeamDb(tx, newId("team"));
  await tx.insert(teams).values({ id: team.teamId, name });
  await audit(team, actor, "team.created", team.teamId, { name, owner: ownerEmail });
  return team;
}

/** Call in a transaction, so that the team is never without its owner. */
export async function insertTeam(tx: Executor, name: string, owner: User, actor = actorOf(owner)): Promise<TeamDb> {
  const team = await insertEmptyTeam(tx, name, owner.email, actor);
  await team.insert(members, { userId: owner.id, role: "owner" });
  return team;
}

export const MAX_OWNED_TEAMS = 50;

export const createTeamInput = z.strictObject({ name: nameInput });

const countOwned = (teams: Membership[]) => teams.filter(({ role }) => role === "owner").length;

/**
 * When sign-up is closed, only owners may create teams. Otherwise anyone invited as a viewer could create their own.
 */
export const mayCreateTeam = (settings: Settings, teams: Membership[]): boolean =>
  settings.SIGN_UP === "open" || countOwned(teams) > 0;

export async function createTeam(hub: AccountsHub, user: User, given: unknown): Promise<{ id: string }> {
  const { name } = parseInput(createTeamInput, given);
  const teams = await teamsOf(hub.db, user.id);
  if (!mayCreateTeam(hub.settings, teams)) {
    throw new AppError("forbidden", "Sign-up is closed on this hub, so only a team's owner may create another.");
  }
  if (countOwned(teams) >= MAX_OWNED_TEAMS) {
    throw new AppError("conflict", `You own ${MAX_OWNED_TEAMS} teams, which is the limit. Delete or leave one first.`);
  }
  const { teamId } = await hub.db.transaction((tx) => insertTeam(tx, name, user));
  return { id: teamId };
}
