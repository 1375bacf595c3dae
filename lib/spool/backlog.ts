import { rename, rm, stat, writeFile } from "node:fs/promises";
import { newId } from "@/lib/base/ids";
import { MIB } from "@/lib/base/limits";
import type { Log } from "@/lib/base/log";
import {
  filePath,
  hasEnded,
  heartbeatPath,
  listFiles,
  newOwner,
  replaceFile,
  SET_ASIDE,
  totalSize,
  unlessMissing,
  type ListedFile,
} from "./folder";
import { readRecords, type SpoolRecord } from "./records";
import { addBytes, TeamQueue, type OwnFile } from "./team-queue";

const MAX_FILE_BYTES = 16 * MIB;

/**
 * A team may use this share of what the other teams leave, and a connection the second share of what its team's other
 * connections leave of that. So one connection alone gets half of the spool, and there is always room for another.
 */
const TEAM_SHARE = 3 / 4;
const CONNECTION_SHARE = 2 / 3;

/** All the events that wait in SPOOL_DIR: this process's queues, and the sizes of other processes' files. */
export class Backlog {
  readonly queues = new Map<string, TeamQueue>();
  readonly #owner = newOwner();
  /** The files that this process does not own, as of the latest scan. */
  #others: ListedFile[] = [];
  #scanned = false;

  constructor(
    readonly folder: string,
    readonly limitBytes: number,
    readonly log: Log,
  ) {}

  /** The size of the spool, or of one team's part of it. It includes what has been set aside. */
  bytes(teamId?: string): number {
    if (teamId !== undefined) {
      return (this.queues.get(teamId)?.bytes ?? 0) + totalSize(this.#others.filter((file) => file.teamId === teamId));
    }
    let bytes = totalSize(this.#others);
    for (const queue of this.queues.values()) bytes += queue.bytes;
    return bytes;
  }

  setAsideBytes(teamId?: string): number {
    const files = this.#others.filter((file) => file.owner === SET_ASIDE);
    return totalSize(teamId === undefined ? files : files.filter((file) => file.teamId === teamId));
  }

  /** The bytes of a connection's events that this process has yet to drain. */
  waitingBytes(teamId: string, connectionId: string): number {
    return this.queues.get(teamId)?.waitingBytes(connectionId) ?? 0;
  }

  hasRoom(teamId: string, connectionId: string, bytes: number): boolean {
    const ofTeam = this.bytes(teamId);
    const ofConnection = this.waitingBytes(teamId, connectionId);
    const teamLimit = TEAM_SHARE * (this.limitBytes - (this.bytes() - ofTeam));
    return ofConnection + bytes <= CONNECTION_SHARE * (teamLimit - (ofTeam - ofConnection));
  }

  append(teamId: string, connectionId: string, record: Buffer): Promise<void> {
    return this.#queueOf(teamId).append(connectionId, record);
  }

  /** Copies records that cannot be stored to a file of their own, so that the events behind them can be. */
  async setAside(teamId: string, records: SpoolRecord[]): Promise<void> {
    const name = { id: newId("spl"), teamId, owner: SET_ASIDE };
    const content = Buffer.concat(records.map(({ bytes }) => bytes));
    await replaceFile(filePath(this.folder, name), content);
    this.#others.push({ ...name, size: content.length });
  }

  /**
   * Renews this process's heartbeat, adopts the files of processes that have ended, and notes the sizes of the rest.
   * The first scan also adopts what has been set aside.
   */
  async scan(): Promise<void> {
    const hadQueues = this.queues.size > 0;
    for (const [teamId, queue] of this.queues) if (queue.isEmpty) this.queues.delete(teamId);
    if (this.queues.size > 0) await this.#renewHeartbeat();
    else if (hadQueues) await this.#removeHeartbeat(this.#owner);
    const others: ListedFile[] = [];
    const ended = new Map([[SET_ASIDE, !this.#scanned]]);
    for (const file of await listFiles(this.folder)) {
      if (file.owner === this.#owner) continue;
      if (!ended.has(file.owner)) ended.set(file.owner, await hasEnded(this.folder, file.owner));
      if (ended.get(file.owner)) await this.#adopt(file);
      else others.push(file);
    }
    for (const [owner, isGone] of ended) if (isGone) await this.#removeHeartbeat(owner);
    this.#others = others;
    this.#scanned = true;
  }

  /** Finishes the writes under way, and leaves the files for the next process to adopt at once. */
  async close(): Promise<void> {
    for (const queue of this.queues.values()) await queue.close();
    await this.#removeHeartbeat(this.#owner);
  }

  #renewHeartbeat(): Promise<void> {
    return writeFile(heartbeatPath(this.folder, this.#owner), "", { mode: 0o600 });
  }

  #removeHeartbeat(owner: string): Promise<void> {
    return rm(heartbeatPath(this.folder, owner), { force: true });
  }

  #queueOf(teamId: string): TeamQueue {
    let queue = this.queues.get(teamId);
    if (!queue) {
      const fileBytes = Math.min(MAX_FILE_BYTES, this.limitBytes / 16);
      queue = new TeamQueue({ folder: this.folder, owner: this.#owner, teamId, fileBytes });
      this.queues.set(teamId, queue);
    }
    return queue;
  }

  /** Takes a file over by renaming it, which only one process can do, and counts what each connection has in it. */
  async #adopt(listed: ListedFile): Promise<void> {
    const { id, teamId } = listed;
    const from = filePath(this.folder, listed);
    const path = filePath(this.folder, { id, teamId, owner: this.#owner });
    await this.#renewHeartbeat();
    if (!(await unlessMissing(rename(from, path).then(() => true)))) return;
    try {
      const { size } = await stat(path);
      const file: OwnFile = { id, teamId, path, size, position: 0, waiting: new Map() };
      for (let position = 0; position < size;) {
        const { records, end } = await readRecords(path, position, size, Infinity);
        for (const { connectionId, bytes } of records) addBytes(file.waiting, connectionId, bytes.length);
        position = end;
      }
      this.#queueOf(teamId).adopt(file);
      this.log.info({ file: id, teamId, bytes: size }, "a spool file from an earlier process will be drained");
    } catch (err) {
      this.log.error({ err, file: id, teamId }, "a spool file could not be read, and has been set aside");
      await unlessMissing(rename(path, filePath(this.folder, { id, teamId, owner: SET_ASIDE })));
    }
  }
}
