import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { acknowledgements } from "@/lib/db/schema";
import { textArray } from "@/lib/db/run";
import { audit } from "../audit/record";
import { idInput } from "../input";
import { service } from "../service";
import { readTeamHealth } from "./problems";
import { PROBLEM_KINDS } from "./view";

export const acknowledgedView = z.object({ count: z.int().describe("How many current problems were changed.") });

export const acknowledgeProblems = service({
  role: "member",
  changesNoSettings: true,
  input: z.strictObject({
    kind: z.enum(PROBLEM_KINDS, `must be one of ${PROBLEM_KINDS.join(", ")}`),
    subjectId: idInput.optional().describe("Without it, every current problem of this kind is acknowledged."),
    acknowledged: z.boolean("must be true or false").default(true).describe("`false` takes an acknowledgement back."),
  }),
  async run(context, { kind, subjectId, acknowledged }) {
    const { db, hub, actor, teamId } = context;
    const { problems } = await readTeamHealth(context);
    const matching = problems.filter((each) => each.kind === kind && each.subjectId === (subjectId ?? each.subjectId));
    if (subjectId !== undefined && matching.length === 0) throw notFound("problem");
    const subjectIds = matching.filter((each) => each.acknowledged !== acknowledged).map((each) => each.subjectId);
    const count = subjectIds.length;
    if (count === 0) return { count };
    await db.transaction(async (tx) => {
      if (acknowledged) {
        await tx.unscoped.execute(sql`
          insert into acknowledgements (team_id, subject_id, kind, at)
          select ${teamId}, unnest(${textArray(subjectIds.toSorted())}), ${kind}, ${hub.clock().toISOString()}::timestamptz
          on conflict (team_id, subject_id, kind) do update set at = excluded.at`);
      } else {
        const ofSubjects = sql`${acknowledgements.subjectId} = any(${textArray(subjectIds)})`;
        await tx.delete(acknowledgements, eq(acknowledgements.kind, kind), ofSubjects);
      }
      const action = acknowledged ? "problem.acknowledged" : "problem.unacknowledged";
      await audit(tx, actor, action, subjectId ?? null, { kind, count });
    });
    return { count };
  },
});
