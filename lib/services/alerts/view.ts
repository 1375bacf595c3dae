import { z } from "zod";
import type { alerts } from "@/lib/db/schema";
import { ALERT_KINDS, alertPath } from "@/lib/domain/alerts";
import { alertEventId } from "@/lib/events/alert-events";

export const ALERT_STATUSES = ["open", "ended"] as const;

export const alertView = z.object({
  id: z.string().describe("Also in the messages of its start and its end."),
  kind: z.enum(ALERT_KINDS),
  status: z.enum(ALERT_STATUSES),
  title: z.string(),
  detail: z.string(),
  subject: z.object({ id: z.string(), name: z.string() }).describe("A destination, a connection or the team."),
  path: z.string().describe("Of the dashboard's page where its cause can be fixed."),
  startedAt: z.date(),
  endedAt: z.date().nullable(),
  outcome: z.string().nullable().describe("How it ended."),
  startEventId: z.string().nullable().describe("The message of its start. Null if none was sent, or it is removed."),
  endEventId: z.string().nullable().describe("The same for its end."),
});

export type AlertView = z.output<typeof alertView>;

type Row = typeof alerts.$inferSelect;

/** The ids that its messages have, if they were sent. */
export const messageIds = ({ id, startedAt, endedAt }: Row): string[] =>
  (endedAt ? [startedAt, endedAt] : [startedAt]).map((at) => alertEventId(id, at));

export function alertOf(row: Row, storedIds: Set<string>): AlertView {
  const { teamId, subjectId, subjectName, ...shown } = row;
  const [startEventId = null, endEventId = null] = messageIds(row).map((id) => (storedIds.has(id) ? id : null));
  return {
    ...shown,
    status: row.endedAt ? "ended" : "open",
    subject: { id: subjectId, name: subjectName },
    path: alertPath(row),
    startEventId,
    endEventId,
  };
}
