import { boolean, index, integer, jsonb, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import type { JsonObject } from "@/lib/base/json";
import { createdAt, id, time } from "./columns";
import { teamId } from "./teams";

/** The credentials that a request must carry in addition to its signature. */
export interface Credentials {
  basic?: { username: string; password: string };
  token?: { in: "header" | "query"; name: string; value: string };
}

export const connections = pgTable(
  "connections",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    name: text().notNull(),
    provider: text().notNull(),
    /** The unguessable part of the connection's URL. */
    token: text().notNull().unique(),
    unsigned: boolean().notNull().default(false),
    toleranceSeconds: integer(),
    options: jsonb().$type<JsonObject>().notNull().default({}),
    /** `Credentials` as encrypted JSON. Null when the connection requires none. */
    sealedCredentials: text(),
    /** The IP addresses and CIDR ranges that may send requests. An empty list allows all. */
    allowedAddresses: text().array().notNull().default([]),
    /** The lower-case names of additional headers that carry credentials, and so are not stored with an event. */
    hiddenHeaders: text().array().notNull().default([]),
    /** When false, every request that passes verification is a new event. */
    deduplicate: boolean().notNull().default(true),
    /** When true, each item of a batch becomes an event of its own. */
    splitBatches: boolean().notNull().default(false),
    /** An alert starts when no event has come for this long. */
    silenceMinutes: integer(),
    /** Until this time, a secret that a vendor's handshake brings is saved. Null when none is expected. */
    expectsSecretUntil: time(),
    createdAt: createdAt(),
    /** When the connection was deleted. Its URL then responds with 404, and its events remain. */
    deletedAt: time(),
  },
  (table) => [index().on(table.teamId, table.id)],
);

export const connectionId = () =>
  id()
    .notNull()
    .references(() => connections.id, { onDelete: "cascade" });

export const connectionSecrets = pgTable(
  "connection_secrets",
  {
    id: id().primaryKey(),
    teamId: teamId(),
    connectionId: connectionId(),
    sealedSecret: text().notNull(),
    label: text(),
    createdAt: createdAt(),
    /** Set when the secret is replaced. It still verifies requests that arrived before this time. */
    expiresAt: time(),
    lastUsedAt: time(),
  },
  (table) => [index().on(table.connectionId)],
);

/** Separate from `connections`, so that traffic does not invalidate every process's cached copy of the connection. */
export const connectionActivity = pgTable("connection_activity", {
  connectionId: connectionId().primaryKey(),
  teamId: teamId(),
  /** When the latest event arrived, not counting test events. */
  lastEventAt: time(),
  lastRejectedAt: time(),
  /** When a request was last refused for a reason other than the quota, and the error code that it got. */
  lastRefusedAt: time(),
  lastRefusal: text(),
});

/** A connection's latest accepted handshake and its latest refused one, so that no number of them takes more room. */
export const handshakes = pgTable(
  "handshakes",
  {
    connectionId: connectionId(),
    teamId: teamId(),
    accepted: boolean().notNull(),
    /** How many handshakes have had this outcome. */
    count: integer().notNull(),
    receivedAt: time().notNull(),
    method: text().notNull(),
    /** The status of the response. */
    status: integer().notNull(),
    /** What happened, in a sentence for the user. */
    detail: text().notNull(),
    /** The secret that it brought, encrypted, if the user must paste that back into the vendor's page. */
    sealedSecret: text(),
  },
  (table) => [primaryKey({ columns: [table.connectionId, table.accepted] })],
);

/** Proofs that would fit any body, such as Mailgun's tokens, each with the one body that it is accepted with. */
export const usedProofs = pgTable(
  "used_proofs",
  {
    /** A hash of the connection's id and the proof. */
    proofHash: uuid().primaryKey(),
    teamId: teamId(),
    bodyHash: uuid().notNull(),
    expiresAt: time().notNull(),
  },
  (table) => [index().on(table.expiresAt)],
);
