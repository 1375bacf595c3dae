import { boolean, index, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { createdAt, id, time } from "./columns";

export const users = pgTable("users", {
  id: id().primaryKey(),
  /** The user's address, in lower case. */
  email: text().notNull().unique(),
  passwordHash: text(),
  emailVerifiedAt: time(),
  createdAt: createdAt(),
});

export const userId = () =>
  id()
    .notNull()
    .references(() => users.id, { onDelete: "cascade" });

/** A session cookie is valid only while its row exists, so that access can be revoked at once. */
export const sessions = pgTable(
  "sessions",
  { hash: text().primaryKey(), userId: userId(), createdAt: createdAt(), expiresAt: time().notNull() },
  (table) => [index().on(table.userId)],
);

/** Single-use links for setting a password or signing in. */
export const accountLinks = pgTable(
  "account_links",
  {
    hash: text().primaryKey(),
    userId: userId(),
    purpose: text({ enum: ["password", "sign_in"] }).notNull(),
    /** True when the link was sent only to the account's address, so that using it proves ownership of that address. */
    mailed: boolean().notNull(),
    expiresAt: time().notNull(),
  },
  (table) => [index().on(table.userId)],
);

/** Links a user to their account at GitHub or Google. */
export const identities = pgTable(
  "identities",
  { provider: text().notNull(), subject: text().notNull(), userId: userId(), createdAt: createdAt() },
  (table) => [primaryKey({ columns: [table.provider, table.subject] }), index().on(table.userId)],
);
