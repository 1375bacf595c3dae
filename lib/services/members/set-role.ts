import { eq } from "drizzle-orm";
import { members } from "@/lib/db/schema";
import { hasRole } from "@/lib/domain/enums";
import { audit } from "../audit/record";
import { byId } from "../input";
import { requireRole, service } from "../service";
import {
  recordDeparture,
  requireAnotherOwner,
  lockMembers,
  requireMember,
  roleInput,
  revokeInvitationsBy,
} from "./membership";

export const setRole = service({
  role: "admin",
  input: byId.extend({ role: roleInput }),
  run: (context, { id, role }) =>
    context.db.transaction(async (tx) => {
      await lockMembers(tx);
      const { email, role: before } = await requireMember(tx, id);
      if (role === before) return;
      if (role === "owner" || before === "owner") requireRole(context, "owner", "grant or remove the owner role");
      if (before === "owner") await requireAnotherOwner(tx, id);
      await tx.update(members, { role }, eq(members.userId, id));
      if (!hasRole(role, before)) await revokeInvitationsBy(tx, id);
      // An owner who becomes an admin may still make all that they made before.
      if (!hasRole(role, before) && role !== "admin") await recordDeparture(tx, { id, email }, "demoted");
      await audit(tx, context.actor, "member.role_changed", id, { email, from: before, to: role });
    }),
});
