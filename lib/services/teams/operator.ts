import { and, eq, isNull, sql } from "drizzle-orm";
import { z } from "zod";
import { DAY } from "@/lib/base/clock";
import { notFound } from "@/lib/base/errors";
import { members, teams, users } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { storageFields } from "@/lib/events/quota";
import { emailInput } from "../accounts/input";
import { createLink } from "../accounts/links";
import { insertUser, requireUserByEmail, type AccountsHub } from "../accounts/user";
import { audit } from "../audit/record";
import type { Actor, Hub } from "../context";
import { nameInput, parseInput } from "../input";
import { insertKey } from "../keys/create";
import { insertTeam } from "./create";

// What the operator does from the command line. The operator runs the hub, and is not a member of any team.

export const OPERATOR: Actor = { id: "operator", name: "The operator" };

const input = z.strictObject({ name: nameInput, email: emailInput });

/**
 * Creates a team with an owner and an API key. `link` is where the owner sets a password, or the team's page if they
 * already have one.
 */
export async function createTeamWithOwner(
  hub: AccountsHub,
  given: z.input<typeof input>,
): Promise<{ teamId: string; apiKey: string; link: string }> {
  const { name, email } = parseInput(input, given);
  const { settings, clock } = hub;
  return hub.db.transaction(async (db) => {
    const owner = (await insertUser(db, { email })) ?? (await requireUserByEmail(db, email));
    const team = await insertTeam(db, name, owner, OPERATOR);
    const { key } = await insertKey(team, OPERATOR, { name: "First key", readOnly: false });
    const link = owner.passwordHash
      ? `${settings.APP_URL}/t/${team.teamId}`
      : await createLink({ db, settings, clock }, { userId: owner.id, purpose: "password", lifetime: 7 * DAY });
    return { teamId: team.teamId, apiKey: key, link };
  });
}

function teamFields({ settings }: Pick<Hub, "settings">) {
  const { storedBytes, quotaBytes } = storageFields(settings);
  return { id: teams.id, name: teams.name, storedBytes, quotaBytes };
}

export function listAllTeams(hub: Pick<Hub, "db" | "settings">) {
  return hub.db
    .select({ ...teamFields(hub), owners: sql<string[]>`json_agg(${users.email} order by ${users.email})` })
    .from(teams)
    .innerJoin(members, and(eq(members.teamId, teams.id), eq(members.role, "owner")))
    .innerJoin(users, eq(users.id, members.userId))
    .where(isNull(teams.deletedAt))
    .groupBy(teams.id)
    .orderBy(teams.id);
}

/** Sets a team's storage quota. Null restores the default, `TEAM_QUOTA_MB`. */
export function setTeamQuota(hub: Pick<Hub, "db" | "settings">, teamId: string, quotaBytes: number | null) {
  return hub.db.transaction(async (tx) => {
    const [team] = await tx
      .update(teams)
      .set({ quotaBytes })
      .where(and(eq(teams.id, teamId), isNull(teams.deletedAt)))
      .returning(teamFields(hub));
    if (!team) throw notFound("team");
    await audit(new TeamDb(tx, teamId), OPERATOR, "team.quota_set", teamId, { quotaBytes: team.quotaBytes });
    return team;
  });
}
