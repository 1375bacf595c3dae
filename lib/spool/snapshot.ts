import { readdir, readFile, rm } from "node:fs/promises";
import path from "node:path";
import { SECOND } from "@/lib/base/clock";
import { isId } from "@/lib/base/ids";
import type { Log } from "@/lib/base/log";
import {
  listVersions,
  loadConnectionRows,
  toLoadedConnection,
  type ConnectionRow,
  type LoadConnectionDeps,
  type LoadedConnection,
} from "@/lib/ingest/connection";
import type { DatabaseWatch } from "./database-watch";
import { createFolder, replaceFile, unlessMissing } from "./folder";
import { openData, resealFields, sealData } from "./sealing";

export interface SnapshotDeps extends LoadConnectionDeps {
  log: Log;
}

interface Entry {
  row: ConnectionRow;
  /** Built on first use. */
  connection?: LoadedConnection;
  /** False for an entry that was read from the disk, which may be under an earlier encryption key. */
  fromDatabase: boolean;
}

const PAGE_SIZE = 500;
/** All connections are compared with the database once a second, or less often if there are more than this many. */
const CONNECTIONS_PER_SECOND = 500;

export const snapshotFolder = (spoolFolder: string): string =>
  path.join(/* turbopackIgnore: true */ spoolFolder, "connections");

/**
 * A copy of every active connection, with which requests are verified while the database is away. It is kept in memory,
 * and in one sealed file for each team, for a process that starts during an outage.
 */
export class Snapshot {
  /** Whether it has been filled, from the disk or from the database. */
  isLoaded = false;
  readonly #folder: string;
  readonly #teams = new Map<string, Map<string, Entry>>();
  readonly #byToken = new Map<string, Entry>();
  readonly #changedTeams = new Set<string>();
  readonly #unsavedTeams = new Set<string>();
  #comparedAt = -Infinity;

  constructor(
    readonly deps: SnapshotDeps,
    readonly database: DatabaseWatch,
    spoolFolder: string,
  ) {
    this.#folder = snapshotFolder(spoolFolder);
  }

  byToken(token: string): LoadedConnection | undefined {
    const entry = this.#byToken.get(token);
    return entry && (entry.connection ??= toLoadedConnection(this.deps.keyring, entry.row));
  }

  versionOf(token: string): string | undefined {
    return this.#byToken.get(token)?.row.version;
  }

  teamOf(token: string): string | undefined {
    return this.#byToken.get(token)?.row.teamId;
  }

  /** Has the next refresh compare this team's connections, without waiting for the turn of all. */
  markChanged(teamId: string): void {
    this.#changedTeams.add(teamId);
  }

  async readFromDisk(): Promise<void> {
    for (const teamId of (await unlessMissing(readdir(this.#folder))) ?? []) {
      if (!isId("team", teamId)) continue;
      try {
        const rows = openData<ConnectionRow[]>(this.deps.keyring, await readFile(this.#fileOf(teamId)));
        for (const row of rows) this.#put({ row, fromDatabase: false });
        this.isLoaded = true;
      } catch (err) {
        this.deps.log.warn({ err, teamId }, "the spool's copy of a team's connections could not be read");
        this.#unsavedTeams.add(teamId);
      }
    }
  }

  /** Brings the copy up to date. Returns how many connections it compared. */
  async refresh(): Promise<number> {
    const everyMs = (this.#byToken.size / CONNECTIONS_PER_SECOND) * SECOND;
    const isAllDue = performance.now() - this.#comparedAt >= Math.max(SECOND, everyMs);
    const teamIds = [...this.#changedTeams];
    this.#changedTeams.clear();
    let compared = 0;
    if (isAllDue) {
      const startedAt = performance.now();
      compared = await this.#compare(undefined);
      if (this.#comparedAt === -Infinity) await createFolder(this.#folder);
      this.#comparedAt = startedAt;
      this.isLoaded = true;
    } else {
      for (const teamId of teamIds) compared += await this.#compare(teamId);
    }
    for (const teamId of this.#unsavedTeams) await this.#save(teamId);
    return compared;
  }

  /** Loads the connections that are new or changed, of one team or of all, and drops those that are gone. */
  async #compare(teamId: string | undefined): Promise<number> {
    const active = new Set<string>();
    for (let after = ""; ;) {
      const page = await this.database.run(() => listVersions(this.deps, { teamId, after, limit: PAGE_SIZE }));
      const stale: string[] = [];
      for (const connection of page) {
        active.add(connection.id);
        const entry = this.#teams.get(connection.teamId)?.get(connection.id);
        if (!entry?.fromDatabase || entry.row.version !== connection.version) stale.push(connection.id);
      }
      const rows = stale.length > 0 ? await this.database.run(() => loadConnectionRows(this.deps, "id", stale)) : [];
      for (const row of rows) {
        resealFields(this.deps.keyring, row);
        this.#put({ row, fromDatabase: true });
        this.#unsavedTeams.add(row.teamId);
      }
      if (page.length < PAGE_SIZE) break;
      after = page.at(-1)!.id;
    }
    for (const id of teamId === undefined ? this.#teams.keys() : [teamId]) this.#dropAllBut(id, active);
    return active.size;
  }

  #put(entry: Entry): void {
    const { id, teamId, token } = entry.row;
    const team = this.#teams.get(teamId) ?? new Map<string, Entry>();
    const earlier = team.get(id);
    if (earlier) this.#byToken.delete(earlier.row.token);
    this.#teams.set(teamId, team.set(id, entry));
    this.#byToken.set(token, entry);
  }

  #dropAllBut(teamId: string, active: Set<string>): void {
    const team = this.#teams.get(teamId);
    if (!team) return;
    for (const [id, { row }] of team) {
      if (active.has(id)) continue;
      team.delete(id);
      this.#byToken.delete(row.token);
      this.#unsavedTeams.add(teamId);
    }
    if (team.size === 0) this.#teams.delete(teamId);
  }

  async #save(teamId: string): Promise<void> {
    const rows = [...(this.#teams.get(teamId)?.values() ?? [])].map(({ row }) => row);
    if (rows.length === 0) await rm(this.#fileOf(teamId), { force: true });
    else await replaceFile(this.#fileOf(teamId), sealData(this.deps.keyring, rows));
    this.#unsavedTeams.delete(teamId);
  }

  #fileOf(teamId: string): string {
    return path.join(/* turbopackIgnore: true */ this.#folder, teamId);
  }
}
