import { bigint, boolean, index, integer, jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { JsonObject } from "@/lib/base/json";
import { ROLES } from "@/lib/domain/enums";
import { createdAt, id, time } from "./columns";
import { userId } from "./users";

export const teams = pgTable("teams", {
  id: id().primaryKey(),
  name: text().notNull(),
  retentionDays: integer().notNull().default(30),
  /** Null takes `TEAM_QUOTA_MB`. */
  quotaBytes: bigint({ mode: "number" }),
  /** The sum of its events' `storedBytes`. It trails the events by a moment. */
  storedBytes: bigint({ mode: "number" }).notNull().default(0),
  createdAt: createdAt(),
  /** Access and receiving end at once. Upkeep then removes the events in small steps, and this row last. */
  deletedAt: time(),
});

/** For tables that stay small. Those written for every event have no foreign keys, which would halve their speed. */
export const teamId = () =>
  id()
    .notNull()
    .references(() => teams.id, { onDelete: "cascade" });

export const members = pgTable(
  "members",
  {
    teamId: teamId(),
    userId: userId(),
    role: text({ enum: ROLES }).notNull(),
    createdAt: createdAt(),
  },
  (table) => [primaryKey({ columns: [table.teamId, table.userId] }), index().on(table.userId)],
);

export const apiKeys = pgTable(
  "api_keys",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    name: text().notNull(),
    hash: text().notNull().unique(),
    /** The key's last characters, by which its owner can tell it from others. */
    hint: text().notNull(),
    readOnly: boolean().notNull(),
    /** The maker's address at the time. A key belongs to the team, and outlives their membership. */
    createdBy: text(),
    createdAt: createdAt(),
    lastUsedAt: time(),
    revokedAt: time(),
  },
  (table) => [index().on(table.teamId)],
);

export const auditEntries = pgTable(
  "audit_entries",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    actorId: id().notNull(),
    /** The address or the key's name at the time, which outlives the account or key. */
    actorName: text().notNull(),
    action: text().notNull(),
    subjectId: id(),
    detail: jsonb().$type<JsonObject>().notNull(),
    createdAt: createdAt(),
  },
  (table) => [index().on(table.teamId, table.id)],
);
