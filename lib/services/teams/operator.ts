import { and, eq, isNull, sql } from "drizzle-orm";
import { z } from "zod";
import { DAY, later } from "@/lib/base/clock";
import { notFound } from "@/lib/base/errors";
import { members, teams, users } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import { storageFields } from "@/lib/events/quota";
import { emailInput } from "../accounts/input";
import { createLink } from "../accounts/links";
import { insertUser, isUnproven, OPERATOR, requireUserByEmail, type AccountsHub, type UserRow } from "../accounts/user";
import { audit } from "../audit/record";
import type { Hub } from "../context";
import { nameInput, parseInput } from "../input";
import { insertInvitation } from "../invitations/create";
import { insertKey } from "../keys/create";
import { insertEmptyTeam, insertTeam } from "./create";

// What the operator does from the command line. The operator runs the hub, and is not a member of any team.

const input = z.strictObject({ name: nameInput, email: emailInput });

/** Nobody else can invite the first owner again, so this invitation lasts longer than a member's. */
const OWNER_INVITATION_LIFETIME = 365 * DAY;

/** Returns where a new team's owner goes first: to set a password if they need one, and otherwise to the team. */
async function firstLink({ settings, clock }: AccountsHub, team: TeamDb, owner: UserRow): Promise<string> {
  if (owner.passwordHash || settings.AUTH_OIDC_ONLY) return `${settings.APP_URL}/t/${team.teamId}`;
  return createLink(
    { db: team.unscoped, settings, clock },
    { userId: owner.id, purpose: "password", lifetime: 7 * DAY },
  );
}

async function inviteOwner({ settings, clock }: AccountsHub, team: TeamDb, email: string): Promise<string> {
  const expiresAt = later(clock(), OWNER_INVITATION_LIFETIME);
  const { token } = await insertInvitation(team, OPERATOR, { email, role: "owner", expiresAt });
  return `${settings.APP_URL}/invite/${token}`;
}

/**
 * Creates a team with an API key, and returns the link to pass to its owner. If an unconfirmed account has the address,
 * it may be someone else's, so the link is an invitation and the team has no owner until that is accepted.
 */
export async function createTeamWithOwner(
  hub: AccountsHub,
  given: z.input<typeof input>,
): Promise<{ teamId: string; apiKey: string; link: string }> {
  const { name, email } = parseInput(input, given);
  return hub.db.transaction(async (db) => {
    const owner = (await insertUser(db, { email })) ?? (await requireUserByEmail(db, email));
    const invited = isUnproven(owner);
    const team = await (invited ? insertEmptyTeam(db, name, email, OPERATOR) : insertTeam(db, name, owner, OPERATOR));
    const { key } = await insertKey(team, OPERATOR, { name: "First key", readOnly: false });
    const link = await (invited ? inviteOwner(hub, team, email) : firstLink(hub, team, owner));
    return { teamId: team.teamId, apiKey: key, link };
  });
}

function teamFields({ settings }: Pick<Hub, "settings">) {
  const { storedBytes, quotaBytes } = storageFields(settings);
  return { id: teams.id, name: teams.name, storedBytes, quotaBytes };
}

export function listAllTeams(hub: Pick<Hub, "db" | "settings">) {
  return hub.db
    .select({
      ...teamFields(hub),
      owners: sql<
        string[]
      >`coalesce(json_agg(${users.email} order by ${users.email}) filter (where ${users.id} is not null), '[]')`,
    })
    .from(teams)
    .leftJoin(members, and(eq(members.teamId, teams.id), eq(members.role, "owner")))
    .leftJoin(users, eq(users.id, members.userId))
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
