import { z } from "zod";
import { audit } from "../audit/record";
import { integerBetween, nameInput } from "../input";
import { service } from "../service";
import { teamRow, updateTeamRow } from "./row";

export const MAX_RETENTION_DAYS = 3650;

export const updateTeam = service({
  role: "admin",
  input: z.strictObject({
    name: nameInput,
    retentionDays: integerBetween(1, MAX_RETENTION_DAYS),
  }),
  run: ({ db, actor }, settings) =>
    db.transaction(async (tx) => {
      const before = await teamRow(tx, { lock: true });
      const changed = Object.entries(settings).filter(([key, value]) => before[key as keyof typeof settings] !== value);
      if (changed.length === 0) return;
      await updateTeamRow(tx, settings);
      await audit(tx, actor, "team.updated", tx.teamId, Object.fromEntries(changed));
    }),
});
