import { boolean, pgTable, text, unique } from "drizzle-orm/pg-core";
import { ROLES } from "@/lib/domain/enums";
import { createdAt, id, time } from "./columns";
import { teamId } from "./teams";

export const invitations = pgTable(
  "invitations",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    /** The invited address, in lower case. */
    email: text().notNull(),
    role: text({ enum: ROLES }).notNull(),
    hash: text().notNull().unique(),
    invitedBy: id().notNull(),
    /** True when the link was sent only to `email`, so that using it proves ownership of that address. */
    mailed: boolean().notNull(),
    createdAt: createdAt(),
    expiresAt: time().notNull(),
  },
  (table) => [unique().on(table.teamId, table.email)],
);
