import { promisify } from "node:util";
import zlib from "node:zlib";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import type { InFlightRequest } from "./in-flight";
import { SMALL_BODY_BYTES } from "./limits";
import { OVERLOADED, TOO_LARGE, type IngestResponse } from "./responses";

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const gunzip: Decoder = promisify(zlib.gunzip);
const inflateZlib: Decoder = promisify(zlib.inflate);
const inflateRaw: Decoder = promisify(zlib.inflateRaw);
const hasZlibHeader = (bytes: Buffer) => bytes.length > 1 && (bytes[0]! & 15) === 8 && bytes.readUInt16BE() % 31 === 0;

const DECODERS = new Map<string, Decoder>([
  ["gzip", gunzip],
  ["x-gzip", gunzip],
  // Vendors disagree on whether "deflate" has zlib's header.
  ["deflate", (bytes, options) => (hasZlibHeader(bytes) ? inflateZlib : inflateRaw)(bytes, options)],
  ["br", promisify(zlib.brotliDecompress)],
]);

const MAX_CODINGS = 3;

/** Returns undefined if the output is over `maxOutputLength`, and `sent` itself if it cannot be decoded. */
async function decode(sent: Buffer, decoders: Decoder[], maxOutputLength: number): Promise<Buffer | undefined> {
  try {
    let bytes = sent;
    for (const decoder of decoders) bytes = await decoder(bytes, { maxOutputLength });
    return bytes;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? undefined : sent;
  }
}

/**
 * Decompresses a body. If it is not encoded as its `content-encoding` says, it is returned unchanged, and signature
 * verification decides whether to accept it. Returns an error response if the result is too large, or if there is no
 * memory for it.
 */
export async function inflate(
  sent: Buffer,
  contentEncoding: string,
  inFlight: InFlightRequest,
): Promise<Buffer | IngestResponse> {
  const codings = contentEncoding.toLowerCase().match(/[^\s,]+/g) ?? [];
  const decoders = codings.filter((coding) => coding !== "identity").map((coding) => DECODERS.get(coding));
  if (decoders.length > MAX_CODINGS || !decoders.every((decoder) => decoder !== undefined)) return sent;
  const small = await decode(sent, decoders.reverse(), SMALL_BODY_BYTES);
  if (small) return small;
  if (!(await inFlight.reserve(MAX_BODY_BYTES))) return OVERLOADED;
  return (await decode(sent, decoders, MAX_BODY_BYTES)) ?? TOO_LARGE;
}
