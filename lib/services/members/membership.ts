import { and, eq, ne } from "drizzle-orm";
import { z } from "zod";
import { AppError, notFound } from "@/lib/base/errors";
import { invitations, members, users } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { ROLES, type Role } from "@/lib/domain/enums";
import { audit } from "../audit/record";
import type { Actor } from "../context";
import { teamRow } from "../teams/row";

export const roleInput = z.enum(ROLES, `must be one of ${ROLES.join(", ")}`);

/** Every change of members takes this lock first, so that two owners who leave at once cannot count on each other. */
export async function lockMembers(tx: TeamDb): Promise<void> {
  await teamRow(tx, { lock: true });
}

export const selectMembers = (db: TeamDb, ...conditions: Parameters<typeof and>) =>
  db
    .select(
      { id: members.userId, email: users.email, role: members.role, joinedAt: members.createdAt },
      members,
      and(...conditions),
    )
    .innerJoin(users, eq(users.id, members.userId));

export async function requireMember(db: TeamDb, userId: string): Promise<{ email: string; role: Role }> {
  const [member] = await selectMembers(db, eq(members.userId, userId));
  if (!member) throw notFound("member");
  return member;
}

export async function keepAnotherOwner(tx: TeamDb, userId: string): Promise<void> {
  if (await tx.find(members, and(eq(members.role, "owner"), ne(members.userId, userId)))) return;
  const { name } = await teamRow(tx);
  throw new AppError("conflict", `${name} must keep an owner. Make another member an owner first, or delete the team.`);
}

/** Someone who loses a role may still hold the links that they made with it. */
export async function withdrawInvitationsBy(tx: TeamDb, userId: string): Promise<void> {
  await tx.delete(invitations, eq(invitations.invitedBy, userId));
}

/** Call under `lockMembers`. */
export async function dropMember(tx: TeamDb, actor: Actor, userId: string): Promise<void> {
  const { email, role } = await requireMember(tx, userId);
  if (role === "owner") await keepAnotherOwner(tx, userId);
  await tx.delete(members, eq(members.userId, userId));
  await withdrawInvitationsBy(tx, userId);
  await audit(tx, actor, actor.id === userId ? "member.left" : "member.removed", userId, { email, role });
}
