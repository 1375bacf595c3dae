import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { z } from "zod";
import { AppError, messageOf } from "@/lib/base/errors";
import { errorCode } from "@/lib/base/files";

// A backup is gzipped text: one line of JSON, then each table's rows as COPY writes them, each table ended by `\.`.
// COPY escapes backslashes and line breaks in values, so that line cannot be a row. gzip's checksum covers the whole.

const FORMAT = { format: "hookyard-backup", version: 1 } as const;
export const END_OF_TABLE = Buffer.from("\\.\n");

const headerSchema = z.object({
  createdAt: z.string(),
  /** The hashes of the migrations that had been applied. */
  migrations: z.array(z.string()).min(1),
  /**
   * The key checks (see ../key-checks.ts): one encrypted value for each key that the backup needs. The field's name is
   * part of the file format.
   */
  canaries: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string().nullable() })),
});

export type Header = z.output<typeof headerSchema>;

export const headerLine = (header: Header): Buffer => Buffer.from(`${JSON.stringify({ ...FORMAT, ...header })}\n`);

const NEWLINE = 0x0a;
const FILE_PREFIX = Buffer.from(JSON.stringify({ format: FORMAT.format }).slice(0, -1));

export function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(NEWLINE); at !== -1; at = bytes.indexOf(NEWLINE, at + 1)) count++;
  return count;
}

const fileError = (file: string, why: string) => new AppError("invalid_input", `${file} ${why}.`);
const damagedError = (file: string) => fileError(file, "is truncated or damaged, so nothing was restored");
const notABackupError = (file: string) => fileError(file, "is not a Hookyard backup");

/** Streams the decompressed file in pieces that each end at the end of a line. */
async function* readPieces(file: string): AsyncGenerator<Buffer, undefined> {
  let partial: Buffer[] = [];
  let prefixChecked = false;
  try {
    const text: AsyncIterable<Buffer> = pipeline(
      createReadStream(file),
      createGunzip({ chunkSize: 1 << 18 }),
      () => {},
    );
    for await (const chunk of text) {
      if (!prefixChecked && !chunk.subarray(0, FILE_PREFIX.length).equals(FILE_PREFIX)) throw notABackupError(file);
      prefixChecked = true;
      const end = chunk.lastIndexOf(NEWLINE) + 1;
      if (end > 0) {
        yield Buffer.concat([...partial, chunk.subarray(0, end)]);
        partial = [];
      }
      partial.push(chunk.subarray(end));
    }
  } catch (error) {
    if (error instanceof AppError) throw error;
    if (!errorCode(error)?.startsWith("Z_")) throw fileError(file, `cannot be read (${messageOf(error)})`);
    throw /header check/.test(messageOf(error)) ? notABackupError(file) : damagedError(file);
  }
}

function parseHeader(file: string, line: Buffer): Header {
  try {
    const header = JSON.parse(line.toString());
    if (header.version === FORMAT.version) return headerSchema.parse(header);
  } catch {
    throw damagedError(file);
  }
  throw fileError(file, "was written by a newer release of Hookyard. Upgrade Hookyard");
}

function endOfTable(piece: Buffer): number {
  let at = piece.indexOf(END_OF_TABLE);
  while (at > 0 && piece[at - 1] !== NEWLINE) at = piece.indexOf(END_OF_TABLE, at + 1);
  return at;
}

export interface BackupReader {
  header: Header;
  /** Streams the rows of the next table, in the order of `header.tables`. */
  nextTable(): AsyncGenerator<Buffer>;
  /** Reads to the end of the file, which verifies gzip's checksum, and throws if any data is left over. */
  verify(): Promise<void>;
  close(): Promise<unknown>;
}

export async function openBackup(file: string): Promise<BackupReader> {
  const pieces = readPieces(file);
  let rest: Buffer = Buffer.alloc(0);
  async function take(): Promise<Buffer> {
    const piece = rest.length > 0 ? rest : (await pieces.next()).value;
    if (!piece) throw damagedError(file);
    rest = Buffer.alloc(0);
    return piece;
  }

  const first = await take();
  rest = first.subarray(first.indexOf(NEWLINE) + 1);
  return {
    header: parseHeader(file, first.subarray(0, first.indexOf(NEWLINE))),
    async *nextTable() {
      for (let end = -1; end === -1;) {
        const piece = await take();
        end = endOfTable(piece);
        if (end !== -1) rest = piece.subarray(end + END_OF_TABLE.length);
        if (end !== 0) yield end === -1 ? piece : piece.subarray(0, end);
      }
    },
    async verify() {
      if (rest.length > 0 || !(await pieces.next()).done) throw damagedError(file);
    },
    close: () => pieces.return(undefined),
  };
}
