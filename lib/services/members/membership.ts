import { and, eq, ne, sql } from "drizzle-orm";
import { z } from "zod";
import { AppError, notFound } from "@/lib/base/errors";
import { departures, invitations, members, secondFactors, users } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { hasRole, ROLES, type Role } from "@/lib/domain/enums";
import type { User } from "../accounts/user";
import { audit } from "../audit/record";
import type { Actor } from "../context";
import { service } from "../service";
import { teamRow } from "../teams/row";

export const roleInput = z.enum(ROLES, `must be one of ${ROLES.join(", ")}`);

/**
 * Every change of membership takes this lock first. Otherwise two owners who leave at the same time could each see the
 * other as the remaining owner.
 */
export async function lockMembers(tx: TeamDb): Promise<void> {
  await teamRow(tx, { lock: true });
}

export const selectMembers = (db: TeamDb, ...conditions: Parameters<typeof and>) =>
  db
    .select(
      {
        id: members.userId,
        email: users.email,
        role: members.role,
        joinedAt: members.createdAt,
        confirmed: sql<boolean>`${users.emailVerifiedAt} is not null`,
        secondFactor: sql<boolean>`${secondFactors.enabledAt} is not null`,
      },
      members,
      and(...conditions),
    )
    .innerJoin(users, eq(users.id, members.userId))
    .leftJoin(secondFactors, eq(secondFactors.userId, members.userId));

export async function requireMember(db: TeamDb, userId: string): Promise<{ email: string; role: Role }> {
  const [member] = await selectMembers(db, eq(members.userId, userId));
  if (!member) throw notFound("member");
  return member;
}

export async function requireAnotherOwner(tx: TeamDb, userId: string): Promise<void> {
  if (await tx.find(members, and(eq(members.role, "owner"), ne(members.userId, userId)))) return;
  const { name } = await teamRow(tx);
  throw new AppError("conflict", `${name} must keep an owner. Make another member an owner first, or delete the team.`);
}

/**
 * Deletes the invitations that a user created. After losing a role they may still have the links, and could use one to
 * regain it.
 */
export async function revokeInvitationsBy(tx: TeamDb, userId: string): Promise<void> {
  await tx.delete(invitations, eq(invitations.invitedBy, userId));
}

export type DepartureReason = (typeof departures.$inferSelect)["reason"];

/** Asks the team's admins to review what this person made. Nothing is stopped until one of them decides. */
export async function recordDeparture(tx: TeamDb, { id, email }: User, reason: DepartureReason): Promise<void> {
  await tx.delete(departures, eq(departures.userId, id));
  await tx.insert(departures, { userId: id, email, reason });
}

/** Removes a member and their invitations. Call `lockMembers` first. */
export async function dropMember(tx: TeamDb, actor: Actor, userId: string, reason: DepartureReason): Promise<void> {
  const { email, role } = await requireMember(tx, userId);
  if (role === "owner") await requireAnotherOwner(tx, userId);
  await tx.delete(members, eq(members.userId, userId));
  await revokeInvitationsBy(tx, userId);
  await recordDeparture(tx, { id: userId, email }, reason);
  await audit(tx, actor, actor.id === userId ? "member.left" : "member.removed", userId, { email, role });
}

export const listMembers = service({
  role: "viewer",
  input: z.strictObject({}),
  async run({ db, role }) {
    const rows = await selectMembers(db).orderBy(users.email);
    // Only admins learn whose account is the easiest to break into.
    return rows.map((row) => ({ ...row, secondFactor: hasRole(role, "admin") ? row.secondFactor : null }));
  },
});
