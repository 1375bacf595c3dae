import { eq } from "drizzle-orm";
import { z } from "zod";
import { apiKeys } from "@/lib/db/schema";
import { byId } from "../input";
import { revokeKeysWhere } from "../keys/revoke";
import { requireRole, service } from "../service";
import { dropMember, lockMembers, requireMember } from "./membership";

/**
 * Removes a member. They have seen the keys that they created, so those are revoked too. Pass `revokeKeys: false` if
 * the team's own systems still need them.
 */
export const removeMember = service({
  role: "admin",
  input: byId.extend({ revokeKeys: z.boolean().default(true) }),
  run: (context, { id, revokeKeys }) =>
    context.db.transaction(async (tx) => {
      const { actor, hub } = context;
      await lockMembers(tx);
      const { email, role } = await requireMember(tx, id);
      if (role === "owner") requireRole(context, "owner", "remove an owner");
      await dropMember(tx, actor, id, "removed");
      if (revokeKeys) await revokeKeysWhere(tx, actor, eq(apiKeys.createdBy, email), hub.clock());
    }),
});

export const leaveTeam = service({
  role: "viewer",
  input: z.strictObject({}),
  run: ({ db, actor }) =>
    db.transaction(async (tx) => {
      await lockMembers(tx);
      await dropMember(tx, actor, actor.id, "left");
    }),
});
