import { integer, pgTable, text } from "drizzle-orm/pg-core";
import { time } from "./columns";

/** Named values about the installation as a whole, such as which encryption keys are in use. */
export const installation = pgTable("installation", {
  name: text().primaryKey(),
  value: text().notNull(),
});

/** The progress of each background job that rewrites old rows. A migration adds the row, and the job deletes it. */
export const backfills = pgTable("backfills", {
  name: text().primaryKey(),
  cursor: text().notNull(),
});

/** Fixed-window rate limit counters, shared by every process that uses the database. */
export const rateLimits = pgTable("rate_limits", {
  key: text().primaryKey(),
  count: integer().notNull(),
  resetsAt: time().notNull(),
});
