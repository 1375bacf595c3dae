import { eq } from "drizzle-orm";
import { z } from "zod";
import { DAY, later } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import { hashToken, newToken } from "@/lib/crypto/tokens";
import { invitations, users } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { Role } from "@/lib/domain/enums";
import { emailInput } from "../accounts/input";
import { throttle } from "../accounts/throttle";
import { audit } from "../audit/record";
import type { Actor } from "../context";
import { roleInput, selectMembers } from "../members/membership";
import { requireRole, service } from "../service";
import { teamRow } from "../teams/row";

export const INVITATION_DAYS = 7;

export interface CreatedInvitation {
  id: string;
  email: string;
  /** The invitation's link. Null if it was emailed, since then only the invited person should have it. */
  link: string | null;
  /** Why sending the email failed. Null if it was sent, or if the hub sends no mail. */
  mailError: string | null;
}

/** Stores an invitation in place of any earlier one to that address, and returns its id and the token of its link. */
export async function insertInvitation(
  tx: TeamDb,
  actor: Actor,
  { email, role, expiresAt }: { email: string; role: Role; expiresAt: Date },
): Promise<{ id: string; token: string }> {
  const id = newId("inv");
  const token = newToken();
  const hash = hashToken(token);
  await tx.delete(invitations, eq(invitations.email, email));
  await tx.insert(invitations, { id, email, role, hash, invitedBy: actor.id, mailed: false, expiresAt });
  await audit(tx, actor, "invitation.created", id, { email, role });
  return { id, token };
}

/** Inviting an address again replaces its earlier link. */
export const invite = service({
  role: "admin",
  input: z.strictObject({ email: emailInput, role: roleInput }),
  async run(context, { email, role }): Promise<CreatedInvitation> {
    const { hub, db, actor } = context;
    if (role === "owner") requireRole(context, "owner", "invite an owner");
    await throttle(hub, "invitationsByUser", actor.id);
    const { team, id, token } = await db.transaction(async (tx) => {
      const row = await teamRow(tx, { lock: true });
      const [member] = await selectMembers(tx, eq(users.email, email));
      if (member) throw new AppError("conflict", "This address belongs to a member already.", "email");
      const expiresAt = later(hub.clock(), INVITATION_DAYS * DAY);
      return { team: row, ...(await insertInvitation(tx, actor, { email, role, expiresAt })) };
    });

    const link = `${hub.settings.APP_URL}/invite/${token}`;
    // Put the link before the team's name. Anyone can choose that name, and a mail program may show it as a link too.
    const text = [
      `You are invited to a team on Hookyard. This link works once, for ${INVITATION_DAYS} days:`,
      link,
      `${actor.name} invites you to the team "${team.name}", with the role ${role}.`,
      "If you did not expect this, you can ignore this email.",
    ].join("\n\n");
    const sent = await hub.mailer?.send({ to: email, subject: "An invitation to a team on Hookyard", text });
    if (!sent?.ok) return { id, email, link, mailError: sent?.error ?? null };
    await db.update(invitations, { mailed: true }, eq(invitations.id, id));
    return { id, email, link: null, mailError: null };
  },
});
