import { z } from "zod";
import type { alerts } from "@/lib/db/schema";
import { ALERT_KINDS, alertPath } from "@/lib/domain/alerts";
import { alertEventId } from "@/lib/events/alert-events";

export const ALERT_STATUSES = ["open", "ended"] as const;

export const alertView = z.object({
  id: z.string().describe("The alert's id. The messages sent when it starts and ends carry it too."),
  kind: z.enum(ALERT_KINDS),
  status: z.enum(ALERT_STATUSES),
  title: z.string(),
  detail: z.string(),
  subject: z.object({ id: z.string(), name: z.string() }).describe("A destination, a connection or the team."),
  path: z.string().describe("The path of the dashboard page where the cause can be fixed."),
  startedAt: z.date(),
  endedAt: z.date().nullable(),
  outcome: z.string().nullable().describe("How the alert ended."),
  startEventId: z
    .string()
    .nullable()
    .describe("The id of the event sent when the alert started. Null if none was sent, or it has been removed."),
  endEventId: z
    .string()
    .nullable()
    .describe("The id of the event sent when the alert ended. Null if none was sent, or it has been removed."),
});

export type AlertView = z.output<typeof alertView>;

type Row = typeof alerts.$inferSelect;

/** Returns the ids that the alert's start and end events have if they were sent. */
export const alertEventIds = ({ id, startedAt, endedAt }: Row): string[] =>
  (endedAt ? [startedAt, endedAt] : [startedAt]).map((at) => alertEventId(id, at));

export function toAlertView(row: Row, storedIds: Set<string>): AlertView {
  const { teamId, subjectId, subjectName, ...fields } = row;
  const [startEventId = null, endEventId = null] = alertEventIds(row).map((id) => (storedIds.has(id) ? id : null));
  return {
    ...fields,
    status: row.endedAt ? "ended" : "open",
    subject: { id: subjectId, name: subjectName },
    path: alertPath(row),
    startEventId,
    endEventId,
  };
}
