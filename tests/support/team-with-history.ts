import { eq } from "drizzle-orm";
import { auditEntries } from "@/lib/db/schema";
import { historyBuilder } from "./history";
import type { TestHub } from "./hub";

/** A new team, with the means to give it a history. */
export async function teamWithHistory(t: TestHub) {
  const team = await t.team();
  const { subjectId, detail } = auditEntries;
  const audited = (action: string) =>
    team.context.db.select({ subjectId, detail }, auditEntries, eq(auditEntries.action, action));
  return { ...historyBuilder(team), context: team.context, audited };
}
