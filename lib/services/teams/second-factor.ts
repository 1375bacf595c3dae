import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import type { TeamDb } from "@/lib/db/team-db";
import { hasSecondFactor } from "../accounts/user";
import { audit } from "../audit/record";
import { service } from "../service";
import { teamRow, updateTeamRow } from "./row";

/** Whether the team requires a second factor that this member does not have. */
export async function lacksRequiredSecondFactor(db: TeamDb, userId: string): Promise<boolean> {
  return (await teamRow(db)).requiresSecondFactor && !(await hasSecondFactor(db.unscoped, userId));
}

export const getSecondFactorRule = service({
  role: "viewer",
  input: z.strictObject({}),
  run: async ({ db }) => ({ required: (await teamRow(db)).requiresSecondFactor }),
});

export const setSecondFactorRule = service({
  role: "admin",
  input: z.strictObject({ required: z.boolean() }),
  run: ({ db, actor }, { required }) =>
    db.transaction(async (tx) => {
      const team = await teamRow(tx, { lock: true });
      if (team.requiresSecondFactor === required) return;
      if (required && !(await hasSecondFactor(tx.unscoped, actor.id))) {
        throw new AppError("conflict", "Set up your own second factor first, under Account.");
      }
      await updateTeamRow(tx, { requiresSecondFactor: required });
      await audit(tx, actor, "team.updated", tx.teamId, { requiresSecondFactor: required });
    }),
});
