import { open, stat, unlink, writeFile, type FileHandle } from "node:fs/promises";
import { newId } from "@/lib/base/ids";
import { createFolder, filePath, flushFolder, heartbeatPath, unlessMissing } from "./folder";

/** A file that this process owns. */
export interface OwnFile {
  id: string;
  teamId: string;
  path: string;
  /** How many of its bytes have been flushed. Nothing beyond them is read. */
  size: number;
  /** How far this process has drained it. */
  position: number;
  /** The bytes of each connection's records that have not been drained. */
  waiting: Map<string, number>;
}

export interface TeamQueueOptions {
  folder: string;
  owner: string;
  teamId: string;
  /** A file takes no more records once it is this large, so that draining frees the disk as it goes. */
  fileBytes: number;
}

interface Append {
  connectionId: string;
  record: Buffer;
  resolve(): void;
  reject(error: unknown): void;
}

export function addBytes(counts: Map<string, number>, key: string, bytes: number): void {
  const total = (counts.get(key) ?? 0) + bytes;
  if (total > 0) counts.set(key, total);
  else counts.delete(key);
}

/**
 * The files in which this process spools one team's events, oldest first. Each team has its own, so that its backlog is
 * not in front of another team's.
 */
export class TeamQueue {
  readonly files: OwnFile[] = [];
  /** The bytes of each connection's records that have been accepted for writing, and are not flushed yet. */
  readonly #unflushed = new Map<string, number>();
  #appends: Append[] = [];
  #writing: Promise<void> | undefined;
  #current: { file: OwnFile; handle: FileHandle } | undefined;

  constructor(readonly options: TeamQueueOptions) {}

  /** The disk space that the queue takes, or is about to. */
  get bytes(): number {
    let bytes = 0;
    for (const { size } of this.files) bytes += size;
    for (const size of this.#unflushed.values()) bytes += size;
    return bytes;
  }

  get isEmpty(): boolean {
    return this.files.length === 0 && !this.#writing;
  }

  waitingBytes(connectionId: string): number {
    let bytes = this.#unflushed.get(connectionId) ?? 0;
    for (const { waiting } of this.files) bytes += waiting.get(connectionId) ?? 0;
    return bytes;
  }

  /** Resolves when the record is on the disk. Records that arrive during a flush share the next one. */
  append(connectionId: string, record: Buffer): Promise<void> {
    addBytes(this.#unflushed, connectionId, record.length);
    return new Promise((resolve, reject) => {
      this.#appends.push({ connectionId, record, resolve, reject });
      this.#writing ??= this.#writeAll();
    });
  }

  /** Adds a file that another process wrote. */
  adopt(file: OwnFile): void {
    this.files.push(file);
    this.files.sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  /** Deletes a file if all of it has been drained and no write to it is under way. Returns whether it did. */
  async removeIfDrained(file: OwnFile): Promise<boolean> {
    if (file.position < file.size || (this.#writing && this.#current?.file === file)) return false;
    if (this.#current?.file === file) await this.#closeCurrent();
    const removed = await unlessMissing(unlink(file.path).then(() => true));
    this.forget(file);
    return removed === true;
  }

  /** Stops tracking a file, for example because another process has adopted it. */
  forget(file: OwnFile): void {
    if (this.files.includes(file)) this.files.splice(this.files.indexOf(file), 1);
    if (this.#current?.file === file && !this.#writing) void this.#closeCurrent();
  }

  async close(): Promise<void> {
    await this.#writing;
    await this.#closeCurrent();
  }

  async #writeAll(): Promise<void> {
    // Requests that are ready in the same turn of the event loop share the first flush too.
    await new Promise(setImmediate);
    while (this.#appends.length > 0) {
      const batch = this.#appends;
      this.#appends = [];
      try {
        const file = await this.#write(batch.map(({ record }) => record));
        for (const { connectionId, record, resolve } of batch) {
          file.size += record.length;
          addBytes(file.waiting, connectionId, record.length);
          resolve();
        }
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
      for (const { connectionId, record } of batch) addBytes(this.#unflushed, connectionId, -record.length);
    }
    this.#writing = undefined;
  }

  /** Writes and flushes the records, and returns the file that has them. */
  async #write(records: Buffer[]): Promise<OwnFile> {
    const length = records.reduce((sum, record) => sum + record.length, 0);
    for (;;) {
      if (this.#current && this.#current.file.size >= this.options.fileBytes) await this.#closeCurrent();
      const { file, handle } = (this.#current ??= await this.#createFile());
      try {
        const { bytesWritten } = await handle.writev(records, file.size);
        if (bytesWritten < length) throw new Error("The disk took only part of a write, so it is probably full.");
        await handle.datasync();
      } catch (error) {
        // These requests get 503, so none of them should become an event later.
        await handle.truncate(file.size).catch(() => {});
        await this.#closeCurrent();
        if (file.size === 0) await this.removeIfDrained(file);
        throw error;
      }
      // A process renames a file before it reads it. So if the name is unchanged now, any adopter will see these
      // records. Otherwise they are written again, and their ids keep the two copies from becoming two events.
      if (await unlessMissing(stat(file.path))) return file;
      await this.#closeCurrent();
      this.forget(file);
    }
  }

  async #createFile(): Promise<{ file: OwnFile; handle: FileHandle }> {
    const { folder, owner, teamId } = this.options;
    const id = newId("spl");
    const path = filePath(folder, { id, teamId, owner });
    await createFolder(folder);
    await writeFile(heartbeatPath(folder, owner), "", { mode: 0o600 });
    const handle = await open(path, "wx", 0o600);
    try {
      await flushFolder(folder);
    } catch (error) {
      await handle.close();
      await unlink(path);
      throw error;
    }
    const file: OwnFile = { id, teamId, path, size: 0, position: 0, waiting: new Map() };
    this.files.push(file);
    return { file, handle };
  }

  async #closeCurrent(): Promise<void> {
    const handle = this.#current?.handle;
    this.#current = undefined;
    // All that was confirmed has been flushed, so an error here loses nothing.
    await handle?.close().catch(() => {});
  }
}
