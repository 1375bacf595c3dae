import { bigint, boolean, index, integer, jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { JsonObject } from "@/lib/base/json";
import { ROLES } from "@/lib/domain/enums";
import { WHEN_FULL } from "@/lib/domain/storage";
import { createdAt, id, time } from "./columns";
import { userId } from "./users";

export const teams = pgTable("teams", {
  id: id().primaryKey(),
  name: text().notNull(),
  retentionDays: integer().notNull().default(30),
  /** Members without a second factor cannot use the team until they set one up. API keys are not affected. */
  requiresSecondFactor: boolean().notNull().default(false),
  /** The team's storage quota. When it is null, `TEAM_QUOTA_MB` applies. */
  quotaBytes: bigint({ mode: "number" }),
  /** With the team's rows of `storage_changes`, the bytes of all that it stores, apart from `rejectedBytes`. */
  storedBytes: bigint({ mode: "number" }).notNull().default(0),
  /** Likewise, the bytes of its rejections that got 401. They never cause an event to be pruned or refused. */
  rejectedBytes: bigint({ mode: "number" }).notNull().default(0),
  whenFull: text({ enum: WHEN_FULL }).notNull().default("prune"),
  /** True while the team is full and has nothing that may be pruned. It then refuses events, whatever `whenFull` is. */
  nothingToPrune: boolean().notNull().default(false),
  /** How many events were removed to make room, by what had become of them. */
  prunedFinished: bigint({ mode: "number" }).notNull().default(0),
  prunedFailed: bigint({ mode: "number" }).notNull().default(0),
  prunedWaiting: bigint({ mode: "number" }).notNull().default(0),
  /** When an event that had not been delivered was last removed to make room. */
  undeliveredPrunedAt: time(),
  createdAt: createdAt(),
  /**
   * Setting this ends access and receiving at once. Maintenance then deletes the events in batches, and this row last.
   */
  deletedAt: time(),
});

/**
 * A `team_id` column with a foreign key, for tables that stay small. Tables that are written for every event have no
 * foreign keys, because those would halve the write rate.
 */
export const teamId = () =>
  id()
    .notNull()
    .references(() => teams.id, { onDelete: "cascade" });

/**
 * Recent changes to each team's storage, which triggers write and maintenance adds to `teams`. Each PostgreSQL backend
 * has its own row for a team, so that no two writers ever wait for each other.
 */
export const storageChanges = pgTable(
  "storage_changes",
  {
    teamId: id().notNull(),
    backend: integer().notNull(),
    storedBytes: bigint({ mode: "number" }).notNull(),
    rejectedBytes: bigint({ mode: "number" }).notNull(),
  },
  (table) => [primaryKey({ columns: [table.teamId, table.backend] })],
);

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
    /**
     * The email address of the key's creator at that time. The key belongs to the team, and stays valid if they leave.
     */
    createdBy: text(),
    createdAt: createdAt(),
    lastUsedAt: time(),
    revokedAt: time(),
    expiresAt: time(),
    /** The only connections that the key may use. Null is the whole team. */
    connectionIds: text().array(),
    /** Whether URLs that are credentials are masked for this key. Read-only keys of version 0.1.0 still see them. */
    masksUrls: boolean().notNull().default(false),
  },
  (table) => [index().on(table.teamId)],
);

/** A member who has gone or lost their role, and whose keys and destinations an admin has yet to review. */
export const departures = pgTable(
  "departures",
  {
    teamId: teamId(),
    /** This has no foreign key, because the account may have been deleted. */
    userId: id().notNull(),
    email: text().notNull(),
    reason: text({ enum: ["left", "removed", "demoted", "account_deleted", "address_taken_back"] }).notNull(),
    createdAt: createdAt(),
  },
  (table) => [primaryKey({ columns: [table.teamId, table.userId] })],
);

export const auditEntries = pgTable(
  "audit_entries",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    actorId: id().notNull(),
    /** The user's email address or the API key's name at that time. It remains after the account or key is deleted. */
    actorName: text().notNull(),
    action: text().notNull(),
    subjectId: id(),
    detail: jsonb().$type<JsonObject>().notNull(),
    createdAt: createdAt(),
  },
  (table) => [index().on(table.teamId, table.id), index().on(table.teamId, table.actorId)],
);
