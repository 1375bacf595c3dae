import type { Clock } from "@/lib/base/clock";
import type { Log } from "@/lib/base/log";
import type { Metrics } from "@/lib/base/metrics";
import type { Settings } from "@/lib/base/settings";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Database, Sql } from "@/lib/db/client";
import { TeamDb } from "@/lib/db/team-db";
import type { Engine } from "@/lib/delivery/engine";
import type { Role } from "@/lib/domain/enums";
import type { EventCache } from "@/lib/events/cache";
import type { Ingest } from "@/lib/ingest";
import type { Examiner } from "@/lib/ingest/examiner";
import type { VendorKeys } from "@/lib/ingest/vendor-keys";
import type { HookToRelay } from "@/lib/ingest/verify-and-store";
import type { Mailer } from "@/lib/net/mailer";
import type { Outbound } from "@/lib/net/outbound";
import type { Transformer } from "@/lib/rules/transform";
import type { Spool } from "@/lib/spool";
import type { Tracing } from "@/lib/tracing";

/** Everything that one running process holds. `createHub` in lib/hub builds it. */
export interface Hub {
  settings: Settings;
  log: Log;
  clock: Clock;
  metrics: Metrics;
  /** Null unless an OTLP endpoint is set. */
  tracing: Tracing | null;
  /** The Drizzle pool, for services and maintenance. */
  db: Database;
  /** The raw pool, for the statements that run for every event. */
  sql: Sql;
  /** Encrypts and decrypts stored secrets. */
  keyring: Keyring;
  authSecret: string;
  eventCache: EventCache;
  /** Makes outgoing HTTP requests, with SSRF protection. */
  outbound: Outbound;
  /** Fetches and caches the public keys of vendors. */
  vendorKeys: VendorKeys;
  /** Null if `SMTP_URL` is not set. */
  mailer: Mailer | null;
  /** Runs the transforms of routes. */
  transformer: Transformer;
  ingest: Ingest;
  /** Verifies, parses and routes requests, the heavy ones on other threads. */
  examiner: Examiner;
  /** Takes verified requests while the database is away. Null if it is off. */
  spool: Spool | null;
  engine: Engine;
  /** Aborted when the hub is stopping and its grace period is over, to cut short the attempts still in flight. */
  shutdown: AbortSignal;
  /** Sends a synchronous hook to its destination. It is here so that lib/ingest need not import lib/delivery. */
  callSynchronously(hook: HookToRelay): Promise<string | undefined>;
  /** Runs one step of deriving, on its own thread if it has one. Returns true if more work is waiting. */
  derive(): Promise<boolean>;
  /** Starts the background work: delivery, deriving and maintenance. */
  start(): void;
  /** Finishes the work in flight, and closes all that the hub opened. */
  stop(): Promise<void>;
}

/** A user or an API key. */
export interface Actor {
  id: string;
  /** The user's email address, or the key's name. */
  name: string;
}

/** A caller whose role in a team has been checked. For a request, only lib/auth may create one. */
export interface TeamContext {
  hub: Hub;
  teamId: string;
  role: Role;
  actor: Actor;
  db: TeamDb;
  /** Whether URLs that are credentials must be hidden from this caller. */
  masksUrls: boolean;
  /** Set for an API key that is limited to these connections. lib/http/api/limited-keys.ts enforces it. */
  connectionIds?: string[];
  /** Aborted when the caller disconnects. Services that wait, such as long polls, use it. */
  signal?: AbortSignal;
}

export function teamContext(hub: Hub, teamId: string, role: Role, actor: Actor): TeamContext {
  return { hub, teamId, role, actor, db: new TeamDb(hub.db, teamId), masksUrls: role === "viewer" };
}
