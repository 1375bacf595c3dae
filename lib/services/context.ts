import { TeamDb } from "@/lib/db/team-db";
import type { Engine } from "@/lib/delivery/engine";
import type { Sender } from "@/lib/delivery/sender";
import type { Role } from "@/lib/domain/enums";
import type { Ingest } from "@/lib/ingest";

/** Everything that one process holds. `lib/hub` makes it. */
export interface Hub extends Sender {
  authSecret: string;
  ingest: Ingest;
  engine: Engine;
  /** Starts the work that goes on without a request: forwarding, deriving and upkeep. */
  start(): void;
  /** Finishes the work in flight, and closes all that the hub opened. */
  stop(): Promise<void>;
}

/** A user or an API key. */
export interface Actor {
  id: string;
  /** The user's address, or the key's name. */
  name: string;
}

/** Someone whose place in a team has been checked. Only `lib/auth` makes one for a request. */
export interface TeamContext {
  hub: Hub;
  teamId: string;
  role: Role;
  actor: Actor;
  db: TeamDb;
  /** For a service that waits: aborts when the caller has gone. */
  signal?: AbortSignal;
}

export function teamContext(hub: Hub, teamId: string, role: Role, actor: Actor): TeamContext {
  return { hub, teamId, role, actor, db: new TeamDb(hub.db, teamId) };
}
