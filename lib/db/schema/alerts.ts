import { sql } from "drizzle-orm";
import { index, pgTable, primaryKey, text, uniqueIndex } from "drizzle-orm/pg-core";
import { ALERT_KINDS } from "@/lib/domain/alerts";
import { id, time } from "./columns";
import { teamId } from "./teams";

/** Each row is one period during which a problem lasted. `endedAt` is null while the alert is open. */
export const alerts = pgTable(
  "alerts",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    kind: text({ enum: ALERT_KINDS }).notNull(),
    /** The id of a destination, of a connection or of the team itself. */
    subjectId: id().notNull(),
    subjectName: text().notNull(),
    title: text().notNull(),
    detail: text().notNull(),
    startedAt: time().notNull(),
    endedAt: time(),
    /** A description of how the alert ended. */
    outcome: text(),
  },
  (table) => [
    index().on(table.teamId, table.id),
    uniqueIndex("alerts_open_index")
      .on(table.teamId, table.subjectId, table.kind)
      .where(sql`${table.endedAt} is null`),
  ],
);

/** The latest time that someone acknowledged a problem. lib/services/overview/acknowledgements.ts says how long it lasts. */
export const acknowledgements = pgTable(
  "acknowledgements",
  {
    teamId: teamId(),
    /** The id of a destination, of a connection or of the team itself. */
    subjectId: id().notNull(),
    /** The kind of the problem. */
    kind: text().notNull(),
    at: time().notNull(),
  },
  (table) => [primaryKey({ columns: [table.teamId, table.subjectId, table.kind] })],
);
