import { open, type FileHandle } from "node:fs/promises";
import { crc32 } from "node:zlib";
import { MIB } from "@/lib/base/limits";

/**
 * A spool file is a series of records. Each is `MARK`, the length and the CRC-32 of the rest, the length of the
 * connection's id, that id, and the sealed event. The checksum tells a torn or damaged record from one whose key is
 * missing, and the mark lets a reader find the next record after damage.
 */
const MARK = Buffer.from("HYS1");
const LENGTH_AT = 4;
const CHECKSUM_AT = 8;
const HEADER_BYTES = 12;

/** No record is this long, so a header that claims it is damaged. */
const MAX_RECORD_BYTES = 512 * MIB;
const READ_BYTES = MIB;

export interface SpoolRecord {
  connectionId: string;
  sealed: Buffer;
  /** The whole record, as it is in the file. */
  bytes: Buffer;
  /** The position in the file just after the record. */
  end: number;
}

export interface RecordBatch {
  records: SpoolRecord[];
  /** Where the next batch starts. */
  end: number;
  /** How many bytes were passed over because they are not part of an intact record. */
  skippedBytes: number;
}

export function encodeRecord(connectionId: string, sealed: Buffer): Buffer {
  const id = Buffer.from(connectionId);
  const record = Buffer.concat([MARK, Buffer.alloc(HEADER_BYTES - MARK.length), Buffer.of(id.length), id, sealed]);
  record.writeUInt32BE(record.length - HEADER_BYTES, LENGTH_AT);
  record.writeUInt32BE(crc32(record.subarray(HEADER_BYTES)), CHECKSUM_AT);
  return record;
}

/** Returns the length that the header at the start of `bytes` claims for its record, or 0 if it is not a header. */
function claimedLength(bytes: Buffer): number {
  if (bytes.length < HEADER_BYTES || !bytes.subarray(0, MARK.length).equals(MARK)) return 0;
  const length = HEADER_BYTES + bytes.readUInt32BE(LENGTH_AT);
  return length > HEADER_BYTES && length <= MAX_RECORD_BYTES ? length : 0;
}

function decodeRecord(bytes: Buffer, end: number): SpoolRecord | undefined {
  const rest = bytes.subarray(HEADER_BYTES);
  if (crc32(rest) !== bytes.readUInt32BE(CHECKSUM_AT)) return undefined;
  const idEnd = 1 + rest[0]!;
  return { connectionId: rest.toString("utf8", 1, idEnd), sealed: rest.subarray(idEnd), bytes, end };
}

async function readExactly(handle: FileHandle, position: number, length: number): Promise<Buffer> {
  const buffer = Buffer.alloc(length);
  for (let filled = 0; filled < length;) {
    const { bytesRead } = await handle.read(buffer, filled, length - filled, position + filled);
    // If the file has been cut short, the rest stays zero and is skipped as damage.
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return buffer;
}

/** Reads about `READ_BYTES` from `start`, or more if the first record is longer. */
async function readChunk(file: string, start: number, size: number): Promise<Buffer> {
  const handle = await open(file, "r");
  try {
    const chunk = await readExactly(handle, start, Math.min(READ_BYTES, size - start));
    const first = claimedLength(chunk);
    return first > chunk.length && start + first <= size ? await readExactly(handle, start, first) : chunk;
  } finally {
    await handle.close();
  }
}

/** Reads the next records from `start`, within the first `size` bytes of the file. It always advances. */
export async function readRecords(file: string, start: number, size: number, maxRecords: number): Promise<RecordBatch> {
  const chunk = await readChunk(file, start, size);
  const isLastChunk = start + chunk.length === size;
  const records: SpoolRecord[] = [];
  let offset = 0;
  let skippedBytes = 0;
  while (offset < chunk.length && records.length < maxRecords) {
    const rest = chunk.subarray(offset);
    const length = claimedLength(rest);
    const continuesInNextChunk = !isLastChunk && offset > 0 && Math.max(length, HEADER_BYTES) > rest.length;
    if (continuesInNextChunk) break;
    const isComplete = length > 0 && length <= rest.length;
    const record = isComplete ? decodeRecord(rest.subarray(0, length), start + offset + length) : undefined;
    if (record) {
      records.push(record);
      offset += length;
      continue;
    }
    // Skip to the next mark. The last bytes of the chunk may be the beginning of one.
    const nextMark = rest.indexOf(MARK, 1);
    const skip = nextMark !== -1 ? nextMark : isLastChunk ? rest.length : Math.max(1, rest.length - MARK.length);
    skippedBytes += skip;
    offset += skip;
  }
  return { records, end: start + offset, skippedBytes };
}
