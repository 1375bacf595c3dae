import { promisify } from "node:util";
import zlib from "node:zlib";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import type { InFlightRequest } from "./in-flight";
import { SMALL_BODY_BYTES } from "./limits";
import { OVERLOADED, TOO_LARGE, type IngestResponse } from "./responses";

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const gunzip: Decoder = promisify(zlib.gunzip);
const [wrapped, bare]: [Decoder, Decoder] = [promisify(zlib.inflate), promisify(zlib.inflateRaw)];
const hasZlibHeader = (bytes: Buffer) => bytes.length > 1 && (bytes[0]! & 15) === 8 && bytes.readUInt16BE() % 31 === 0;

const DECODERS = new Map<string, Decoder>([
  ["gzip", gunzip],
  ["x-gzip", gunzip],
  // Senders disagree on whether "deflate" has zlib's header.
  ["deflate", (bytes, options) => (hasZlibHeader(bytes) ? wrapped : bare)(bytes, options)],
  ["br", promisify(zlib.brotliDecompress)],
]);

const MAX_CODINGS = 3;

async function decode(sent: Buffer, decoders: Decoder[], maxOutputLength: number): Promise<Buffer | undefined> {
  try {
    let bytes = sent;
    for (const decoder of decoders) bytes = await decoder(bytes, { maxOutputLength });
    return bytes;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? undefined : sent;
  }
}

/** A body that is not what its `content-encoding` says comes back as it was sent: its signature decides. */
export async function inflate(
  sent: Buffer,
  contentEncoding: string,
  seat: InFlightRequest,
): Promise<Buffer | IngestResponse> {
  const codings = contentEncoding.toLowerCase().match(/[^\s,]+/g) ?? [];
  const decoders = codings.filter((coding) => coding !== "identity").map((coding) => DECODERS.get(coding));
  if (decoders.length > MAX_CODINGS || !decoders.every((decoder) => decoder !== undefined)) return sent;
  const small = await decode(sent, decoders.reverse(), SMALL_BODY_BYTES);
  if (small) return small;
  if (!(await seat.reserve(MAX_BODY_BYTES))) return OVERLOADED;
  return (await decode(sent, decoders, MAX_BODY_BYTES)) ?? TOO_LARGE;
}
