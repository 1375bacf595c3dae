import { boolean, pgTable, text, unique } from "drizzle-orm/pg-core";
import { ROLES } from "@/lib/domain/enums";
import { createdAt, id, time } from "./columns";
import { teamId } from "./teams";

export const invitations = pgTable(
  "invitations",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    /** In lower case. */
    email: text().notNull(),
    role: text({ enum: ROLES }).notNull(),
    hash: text().notNull().unique(),
    invitedBy: id().notNull(),
    /** The link went only to `email`, so using it proves that address. */
    mailed: boolean().notNull(),
    createdAt: createdAt(),
    expiresAt: time().notNull(),
  },
  (table) => [unique().on(table.teamId, table.email)],
);
