import { desc, getTableColumns, inArray, isNotNull, isNull } from "drizzle-orm";
import { z } from "zod";
import { alerts, events } from "@/lib/db/schema";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";
import { ALERT_STATUSES, toAlertView, alertEventIds } from "./view";

const WITH_STATUS = { open: isNull(alerts.endedAt), ended: isNotNull(alerts.endedAt) };

export const listAlerts = service({
  role: "viewer",
  input: z.strictObject({ status: z.enum(ALERT_STATUSES, "must be open or ended").optional(), ...pageInput("alr") }),
  async run({ db }, { status, limit, cursor }) {
    const rows = await db
      .select(getTableColumns(alerts), alerts, status && WITH_STATUS[status], pastCursor(alerts.id, cursor))
      .orderBy(desc(alerts.id))
      .limit(limit + 1);
    const stored = await db.select({ id: events.id }, events, inArray(events.id, rows.flatMap(alertEventIds)));
    const storedIds = new Set(stored.map(({ id }) => id));
    return pageOf(
      rows.map((row) => toAlertView(row, storedIds)),
      limit,
    );
  },
});
