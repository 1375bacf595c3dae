import { boolean, index, integer, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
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
  {
    hash: text().primaryKey(),
    userId: userId(),
    createdAt: createdAt(),
    expiresAt: time().notNull(),
    /** True between the first step of a sign-in and its code. Such a session gives access to nothing. */
    awaitsSecondFactor: boolean().notNull().default(false),
    /** Whether it was started through the hub's OpenID provider. */
    singleSignOn: boolean().notNull().default(false),
    /** The `User-Agent` of its last use. */
    userAgent: text(),
    lastUsedAt: time(),
  },
  (table) => [index().on(table.userId)],
);

/** Single-use links for setting a password, signing in or confirming an address. */
export const accountLinks = pgTable(
  "account_links",
  {
    hash: text().primaryKey(),
    userId: userId(),
    purpose: text({ enum: ["password", "sign_in", "confirm"] }).notNull(),
    /** True when the link was sent only to the account's address, so that using it proves ownership of that address. */
    mailed: boolean().notNull(),
    expiresAt: time().notNull(),
  },
  (table) => [index().on(table.userId)],
);

/** Links a user to their account at GitHub, Google or the hub's OpenID provider. */
export const identities = pgTable(
  "identities",
  { provider: text().notNull(), subject: text().notNull(), userId: userId(), createdAt: createdAt() },
  (table) => [primaryKey({ columns: [table.provider, table.subject] }), index().on(table.userId)],
);

/** An account's authenticator app (TOTP) and its recovery codes. */
export const secondFactors = pgTable("second_factors", {
  userId: userId().primaryKey(),
  sealedSecret: text().notNull(),
  /** Null until the user has entered a first code. Until then, signing in does not ask for one. */
  enabledAt: time(),
  /** The time step of the last code that was accepted. No code of that step or an earlier one is accepted again. */
  lastStep: integer().notNull().default(0),
  /** The hashes of the recovery codes that have not been used. */
  recoveryHashes: text().array().notNull().default([]),
});
